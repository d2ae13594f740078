// Keeps a process from exiting with code 0 after a failure that no run has reported, such as a failed check in a static
// constructor or destructor.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "events/events.hpp"

namespace argosy::detail {

/// Says whether argosy::run is in progress. If the user's code calls exit in that time and no crash handler catches it,
/// as in the constructor of a reporter, the exit code becomes 1.
void set_exit_forbidden(bool is_forbidden);

/// Returns the failures from before the run. The run must report them.
std::vector<Failure> note_run_started();
void note_run_ended();

/// Prints the failure, and keeps it for the next run or for the exit code.
void report_outside_a_run(Failure failure);

/// Ends the process immediately with exit code 1. A forked child needs this, because it must never go on with its copy
/// of the run.
[[noreturn]] void exit_with_failure();

/// Ends the process as a crash of the running step would, with this cause and exit code 1.
[[noreturn]] void abandon_run(std::string_view cause);

}  // namespace argosy::detail
