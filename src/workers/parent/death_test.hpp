// Runs one attempt of a `.should_die` test in a new process.
//
// That process is a worker which gets one argument and one test. It runs the class's and the argument's set-up and the
// test's prerequisites again, and should then die in the test's body. Whatever fails in it becomes a failure of the
// death test, because the hooks and the prerequisites already have their own results.
#pragma once

#include "lifecycle/argument_results.hpp"
#include "workers/parent/launcher.hpp"

namespace argosy::detail {

/// Blocks until the process has ended, and returns the outcome of the attempt. `members` is as in
/// ChildProcesses::run_death_test.
Outcome run_in_death_test_process(RunState& run, Launcher& launcher, const ClassPlan& plan,
                                  const ArgumentResults& argument, std::size_t test, std::size_t attempt,
                                  const HeldMembers* members);

}  // namespace argosy::detail
