// Finds the patterns that select nothing, so that a mistyped one cannot pass.
#pragma once

#include <map>
#include <mutex>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "context/arguments.hpp"
#include "plan/plan.hpp"
#include "text/nearest.hpp"

namespace argosy::detail {

/// A line with the nearest id for each of the plan's idle patterns.
std::vector<std::string> describe_idle_patterns(const Plan& plan, const Definitions& definitions);

/// Why a filter whose patterns all match leaves no test.
std::string describe_empty_selection(const Filter& filter, const Definitions& definitions);

/// Whether a pattern for some arguments selects anything is known only once the suppliers have run. Thread-safe.
class PatternTracker {
 public:
  void note_arguments(const ClassPlan& plan, std::span<const SuppliedArgument> arguments);
  /// The class never got its arguments, so its patterns cannot be called wrong.
  void note_unknown_arguments(const ClassPlan& plan);

  /// A line with the nearest id for each pattern that no argument suited.
  [[nodiscard]] std::vector<std::string> describe_idle();

 private:
  std::mutex mutex_;
  std::set<const Pattern*> used_;
  std::map<const Pattern*, Nearest> unused_;
};

}  // namespace argosy::detail
