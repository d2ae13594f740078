// Delivers the events of a run to its reporters, one event at a time.
#pragma once

#include <argosy/reporter.hpp>

#include <atomic>
#include <mutex>
#include <thread>
#include <vector>

#include "events/events.hpp"

namespace argosy::detail {

/// Any thread may publish. The reporters get each event in the order of the list, and must not throw.
///
/// The bus's mutex also guards the bookkeeping of results. Code that records a result holds the bus until it has
/// published that result, so a crash handler that holds the bus never sees a result that is only half reported.
class EventBus {
 public:
  using Lock = std::unique_lock<std::recursive_mutex>;

  explicit EventBus(const std::vector<Reporter*>& reporters);

  void publish(const Event& event) { publish(event, hold()); }
  /// The same for a caller that already holds the bus. Locking it again is a measurable part of an empty test's cost.
  void publish(const Event& event, const Lock& held);

  /// Keeps other threads from publishing for as long as the returned lock lives.
  [[nodiscard]] Lock hold() { return is_taken_over_by_this_thread() ? Lock() : Lock(mutex_); }
  /// The same without waiting. The returned lock owns nothing if another thread holds the bus.
  [[nodiscard]] Lock try_to_hold() { return {mutex_, std::try_to_lock}; }

  /// Lets the calling thread use the bus without its mutex. This is only safe if a thread has crashed while it held the
  /// bus, because that thread then keeps all the others out.
  void take_over_from_crashed_thread() { successor_ = std::this_thread::get_id(); }

  /// Returns true if some reporter wants StepStarted and StepFinished.
  [[nodiscard]] bool wants_steps() const { return !step_reporters_.empty(); }

 private:
  [[nodiscard]] bool is_taken_over_by_this_thread() const {
    const std::thread::id successor = successor_.load(std::memory_order_relaxed);
    return successor != std::thread::id() && successor == std::this_thread::get_id();
  }

  std::recursive_mutex mutex_;
  std::atomic<std::thread::id> successor_;
  std::vector<Reporter*> reporters_;
  std::vector<Reporter*> step_reporters_;
};

}  // namespace argosy::detail
