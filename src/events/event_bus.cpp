#include "events/event_bus.hpp"

#include <utility>

namespace argosy::detail {

EventBus::EventBus(std::vector<Reporter*> reporters) : reporters_(std::move(reporters)) {
  for (const Reporter* reporter : reporters_) wants_steps_ = wants_steps_ || reporter->wants_steps();
}

void EventBus::publish(const Event& event) {
  const std::lock_guard lock(mutex_);
  count(event);
  for (Reporter* reporter : reporters_) reporter->on_event(event);
}

Totals EventBus::totals() const {
  const std::lock_guard lock(mutex_);
  return totals_;
}

void EventBus::count(const Event& event) {
  if (std::holds_alternative<HookFailed>(event)) ++totals_.failed;
  const auto* test = std::get_if<TestFinished>(&event);
  if (test == nullptr) return;
  switch (test->status) {
    case Status::flaky: ++totals_.flaky; [[fallthrough]];
    case Status::passed: ++totals_.passed; break;
    case Status::failed: ++totals_.failed; break;
    case Status::skipped: ++totals_.skipped; break;
  }
}

}  // namespace argosy::detail
