// Looks at the running scopes from outside, when the process dies or a step will not end.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <optional>
#include <string_view>
#include <vector>

#include "platform/crash.hpp"
#include "scope/activity.hpp"

namespace argosy::detail {

/// Adds the scope that this thread runs or is bound to. Safe in a signal handler.
void place_death(platform::Crash& death);

/// Writes to the real standard error what this thread's scope, or the only one, has printed, and its name. It is safe
/// in a signal handler, and may read text that another thread is changing.
void print_crash_context();

struct Survey {
  std::vector<StepSnapshot> snapshots;
  /// What was printed while several ran, or none.
  OutputText unowned_output;
};

/// Takes the failures and the output of all running scopes. Empty where a dying thread holds them.
Survey survey_running_scopes();

struct StuckStep {
  StepSnapshot snapshot;
  std::chrono::nanoseconds limit;
  platform::ThreadHandle thread;
};

/// Finds a step that is past its limit by `grace`. Its thread will be parked if the step ever ends.
std::optional<StuckStep> write_off_a_stuck_step(std::chrono::nanoseconds grace);

/// Gives up after a second, since a dying thread may hold the lock.
bool try_for_a_second(FunctionRef<bool()> try_lock);

}  // namespace argosy::detail
