#include "check/activity.hpp"

#include <algorithm>

#include "check/books.hpp"
#include "platform/forks.hpp"
#include "platform/interrupts.hpp"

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
  const std::lock_guard lock(Books::get().mutex);
  Books::get().witness = witness;
}

bool step_should_stop(const Context* asked) {
  if (platform::in_forked_child()) return false;
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  const auto running = [&](auto predicate) {
    const auto found = std::find_if(books.running.begin(), books.running.end(), predicate);
    return found == books.running.end() ? nullptr : *found;
  };
  Ledger* ledger = books.own_ledger();
  if (ledger == nullptr) ledger = running([&](const Ledger* other) { return other->activity.context == asked; });
  if (ledger == nullptr) ledger = books.only_running();
  const bool interrupted = platform::interrupt_signal() != 0;
  if (ledger == nullptr) {
    // The caller may work for any of them.
    for (Ledger* other : books.running) other->activity.cut_short = interrupted;
    return interrupted;
  }
  Activity& activity = ledger->activity;
  // A teardown is owed in full.
  if (!interrupted || is_teardown(activity.step)) return activity.is_overdue();
  activity.cut_short = true;
  return true;
}

}  // namespace argosy::detail
