// One attempt at a `.should_die` test, in a new process.
#pragma once

#include "lifecycle/scope_steps.hpp"
#include "workers/parent/launcher.hpp"

namespace argosy::detail {

/// Blocks until that process has ended.
Outcome run_death_test(RunState& run, Launcher& launcher, const ClassPlan& plan, const ArgumentResults& argument,
                       std::size_t test, std::size_t attempt);

}  // namespace argosy::detail
