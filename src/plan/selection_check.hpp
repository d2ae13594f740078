// Looks for mistakes in the user's selection before anything runs, so that a mistyped request is never silent.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "plan/run_options.hpp"
#include "plan/selection.hpp"

namespace argosy::detail {

struct SelectionProblems {
  /// If there is any error, nothing may run.
  std::vector<std::string> errors;
  /// A tag or an exclusion that matches nothing is only a warning, because one setting may serve many programs.
  std::vector<std::string> warnings;
};

/// Checks each pattern, exclusion and tag of the filter against the tests that the program has.
SelectionProblems check_selection(const Filter& filter, const Definitions& definitions, const RunOptions& options);

/// Returns the error for a filter whose patterns all match, but which still leaves no test.
std::string describe_empty_selection(const Filter& filter, const Definitions& definitions);

/// Returns "; the nearest is" and the most similar of the `known` tags, or an empty text if there are none.
std::string nearest_tag_text(const std::string& tag, const std::set<std::string>& known);

}  // namespace argosy::detail
