#include "scope/activity.hpp"

#include <algorithm>

#include "platform/forks.hpp"
#include "platform/interrupts.hpp"
#include "platform/process.hpp"
#include "scope/active_scopes.hpp"

namespace argosy::detail {
namespace {

std::atomic<bool> lifted = false;

}  // namespace

bool Activity::is_overdue(std::chrono::nanoseconds grace) const {
  if (timer == Timer::off || lifted) return false;
  const Clock::time_point paused = paused_at;
  if ((paused != Clock::time_point() ? paused : Clock::now()) <= deadline.load() + grace) return false;
  // This is checked only now, so that a debugger which attaches during the run counts too.
  if (platform::is_debugged()) lifted = true;
  return !lifted;
}

bool limits_were_lifted() { return lifted; }

void lift_limits() { lifted = true; }

bool step_should_stop(const Context* asked) {
  if (platform::in_forked_child()) return false;
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  ScopeRecorder* recorder = this_threads_recorder();
  if (recorder == nullptr) {
    const auto found = std::ranges::find_if(
        scopes.running, [&](const ScopeRecorder* other) { return other->activity.context == asked; });
    recorder = found != scopes.running.end() ? *found : scopes.only_running();
  }
  const bool interrupted = platform::interrupt_signal() != 0;
  if (recorder == nullptr) {
    // The calling thread may be working for any of the running steps, so none of them can count as complete.
    for (ScopeRecorder* other : scopes.running) other->activity.cut_short = interrupted;
    return interrupted;
  }
  Activity& activity = recorder->activity;
  // An interrupt never cuts a teardown short.
  if (!interrupted || is_teardown(activity.step)) return activity.is_overdue();
  activity.cut_short = true;
  return true;
}

}  // namespace argosy::detail
