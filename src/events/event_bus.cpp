#include "events/event_bus.hpp"

#include "events/totals.hpp"

namespace argosy::detail {

EventBus::EventBus(const std::vector<Reporter*>& reporters) : reporters_(reporters) {
  for (Reporter* reporter : reporters) {
    if (reporter->wants_steps()) step_reporters_.push_back(reporter);
  }
}

void EventBus::publish(const Event& event) {
  const bool is_step = event.as<StepStarted>() != nullptr || event.as<StepFinished>() != nullptr;
  const std::lock_guard lock(mutex_);
  if (event.as<HookFailed>() != nullptr) count(totals_, Status::failed);
  if (const auto* test = event.as<TestFinished>()) count(totals_, test->status);
  for (Reporter* reporter : is_step ? step_reporters_ : reporters_) reporter->on_event(event);
}

Totals EventBus::totals() const {
  const std::lock_guard lock(mutex_);
  return totals_;
}

}  // namespace argosy::detail
