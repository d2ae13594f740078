// The one stream from a run to its reporters.
#pragma once

#include <argosy/reporter.hpp>

#include <mutex>
#include <vector>

#include "events/events.hpp"

namespace argosy::detail {

/// Any thread may publish. Reporters see one event at a time, and must not throw.
class EventBus {
 public:
  explicit EventBus(const std::vector<Reporter*>& reporters);

  void publish(const Event& event);
  /// Keeps other threads from publishing.
  [[nodiscard]] std::unique_lock<std::recursive_mutex> hold() { return std::unique_lock(mutex_); }
  [[nodiscard]] std::unique_lock<std::recursive_mutex> try_to_hold() { return {mutex_, std::try_to_lock}; }

  [[nodiscard]] bool wants_steps() const { return !step_reporters_.empty(); }
  [[nodiscard]] Totals totals() const;

 private:
  mutable std::recursive_mutex mutex_;
  std::vector<Reporter*> reporters_;
  std::vector<Reporter*> step_reporters_;
  Totals totals_;
};

}  // namespace argosy::detail
