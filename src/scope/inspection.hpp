// Looks at the running scopes from outside, when the process is crashing or a step does not end.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <optional>
#include <vector>

#include "platform/crash.hpp"
#include "platform/threads.hpp"
#include "results/process_end.hpp"
#include "scope/activity.hpp"

namespace argosy::detail {

/// Fills in `crash.owner` for the calling thread. This is safe in a signal handler.
void identify_crash_owner(platform::Crash& crash);

/// Writes the output and the name of the calling thread's scope, or of the only running scope, to the real standard
/// error. This is safe in a signal handler, although it may read text that another thread is changing.
void print_crash_context();

struct RunningScopes {
  /// The steps that are running or paused, without their failures. Stuck steps are left out.
  std::vector<UnfinishedScope> steps;
  /// What was printed while several scopes were running, or none.
  OutputText loose_output;
};

/// Returns the running steps with their output. A step counts as past its limit if it was so at `moment`. Returns
/// nothing if a crashed thread holds the scopes' mutex.
RunningScopes inspect_running_scopes(Clock::time_point moment);

struct StuckStep {
  /// The step with its output, but without its failures.
  UnfinishedScope scope;
  std::chrono::nanoseconds limit;
  platform::ThreadHandle thread;
  bool is_on_pool_thread;
};

/// Finds a step that has been past its limit for longer than `grace`, and marks it as stuck. If that step ever ends,
/// its thread blocks forever.
std::optional<StuckStep> mark_next_stuck_step(std::chrono::nanoseconds grace);

/// Calls `try_lock` until it returns true. Gives up after a second, because a crashed thread may hold the lock.
/// Before that, it lets the crashed thread resume if it can.
bool try_for_a_second(FunctionRef<bool()> try_lock);

}  // namespace argosy::detail
