#include "scope/activity.hpp"

#include <algorithm>

#include "platform/forks.hpp"
#include "platform/interrupts.hpp"
#include "scope/active_scopes.hpp"

namespace argosy::detail {
namespace {

std::atomic<bool> lifted = false;

}  // namespace

bool Activity::is_overdue(std::chrono::nanoseconds grace) const {
  if (limit_state == Limit::none || lifted || Clock::now() <= deadline.load() + grace) return false;
  // Asked only now, so that a debugger which attaches later counts too.
  if (platform::is_debugged()) lifted = true;
  return !lifted;
}

bool limits_were_lifted() { return lifted; }

void lift_limits() { lifted = true; }

void set_witness(Witness* witness) {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  ActiveScopes::get().witness = witness;
}

bool step_should_stop(const Context* asked) {
  if (platform::in_forked_child()) return false;
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  const auto running = [&](auto predicate) {
    const auto found = std::find_if(scopes.running.begin(), scopes.running.end(), predicate);
    return found == scopes.running.end() ? nullptr : *found;
  };
  ScopeRecorder* recorder = scopes.own_recorder();
  if (recorder == nullptr)
    recorder = running([&](const ScopeRecorder* other) { return other->activity.context == asked; });
  if (recorder == nullptr) recorder = scopes.only_running();
  const bool interrupted = platform::interrupt_signal() != 0;
  if (recorder == nullptr) {
    // The caller may work for any of them.
    for (ScopeRecorder* other : scopes.running) other->activity.cut_short = interrupted;
    return interrupted;
  }
  Activity& activity = recorder->activity;
  // A teardown is owed in full.
  if (!interrupted || is_teardown(activity.step)) return activity.is_overdue();
  activity.cut_short = true;
  return true;
}

}  // namespace argosy::detail
