// Finds the options and flags that name an argument or a tag which no supplier gives. They are most likely mistyped.
#pragma once

#include <mutex>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "plan/selection.hpp"

namespace argosy::detail {

/// Returns a warning for each `.needs()` tag, `.known_failure()` pattern and `.reference()` of the class that fits none
/// of `arguments`. Pass all the supplier's arguments, so that the answer does not depend on the selection or the shard.
std::vector<std::string> describe_unknown_arguments(const ClassDefinition& definition,
                                                    std::span<const SuppliedArgument> arguments);

/// Collects the tags of all arguments of a run, to check --argument-tag at its end. Thread-safe.
class ArgumentTagTracker {
 public:
  void note_arguments(std::span<const SuppliedArgument> arguments);
  /// Notes that a supplier never ran, so that no tag can be called wrong.
  void note_unknown_arguments();

  /// Returns a warning for each tag of --argument-tag that no argument had.
  [[nodiscard]] std::vector<std::string> describe_unknown_tags(const Filter& filter);

 private:
  std::mutex mutex_;
  std::set<std::string> tags_;
  bool is_complete_ = true;
};

}  // namespace argosy::detail
