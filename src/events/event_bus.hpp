// The one stream from a run to its reporters.
#pragma once

#include <mutex>
#include <vector>

#include "events/events.hpp"

namespace argosy::detail {

/// Any thread may publish. Reporters see one event at a time.
class EventBus {
 public:
  explicit EventBus(std::vector<Reporter*> reporters);

  void publish(const Event& event);
  [[nodiscard]] bool wants_steps() const { return wants_steps_; }
  [[nodiscard]] Totals totals() const;

 private:
  void count(const Event& event);

  mutable std::mutex mutex_;
  std::vector<Reporter*> reporters_;
  bool wants_steps_ = false;
  Totals totals_;
};

}  // namespace argosy::detail
