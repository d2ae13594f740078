// Finds the patterns that match no test, so that a mistyped pattern cannot pass.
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

/// Searching for the nearest id reads every id, so only this many patterns of a list get a suggestion.
inline constexpr std::size_t most_searches_for_an_id = 8;

/// Returns "; the nearest id is '…'" for a pattern that matches no test, or an empty text if there is no test.
std::string nearest_id_text(const Pattern& pattern, const Definitions& definitions);

/// Returns an error for each of the patterns, which match no test. Each error suggests the nearest id.
std::vector<std::string> describe_idle_patterns(const std::vector<const Pattern*>& patterns,
                                                const Definitions& definitions);

/// Follows the patterns that name an argument. Whether such a pattern matches anything is known only once the suppliers
/// have run. Thread-safe.
class PatternTracker {
 public:
  /// Notes the arguments that a class's supplier has returned.
  void note_arguments(const ClassPlan& plan, std::span<const SuppliedArgument> arguments);
  /// Notes that a class's supplier never ran, so that its patterns cannot be called wrong.
  void note_unknown_arguments(const ClassPlan& plan);

  /// Returns an error for each pattern that matched no argument. Each error suggests the nearest id.
  [[nodiscard]] std::vector<std::string> describe_idle();

 private:
  std::mutex mutex_;
  std::set<const Pattern*> used_;
  std::map<const Pattern*, Nearest> unused_;
};

}  // namespace argosy::detail
