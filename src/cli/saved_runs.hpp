// Reads JSON reports for --merge, --failed-from and --durations-from. Each function throws an Error for a file that
// cannot be used.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <string>
#include <vector>

#include "plan/run_options.hpp"
#include "results/verdict.hpp"

namespace argosy::detail {

/// A saved run, in the form that decide() takes.
struct SavedRun {
  RunRecord record;
  RunEnd end;
};

/// Reads one report, and calls `receive` for each of its events.
SavedRun read_saved_run(const std::string& file, FunctionRef<void(const Event&)> receive);

/// Returns the longest duration that the reports have for each class, argument and test. Adds a warning for each report
/// that is cut off.
Durations read_durations(const std::vector<std::string>& files, std::vector<std::string>& warnings);

}  // namespace argosy::detail
