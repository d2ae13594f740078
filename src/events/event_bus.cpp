#include "events/event_bus.hpp"

namespace argosy::detail {

EventBus::EventBus(const std::vector<Reporter*>& reporters) : reporters_(reporters) {
  for (Reporter* reporter : reporters) {
    if (reporter->wants_steps()) step_reporters_.push_back(reporter);
  }
}

void EventBus::publish(const Event& event, const Lock& /*held*/) {
  const bool is_step = event.as<StepStarted>() != nullptr || event.as<StepFinished>() != nullptr;
  for (Reporter* reporter : is_step ? step_reporters_ : reporters_) reporter->on_event(event);
}

}  // namespace argosy::detail
