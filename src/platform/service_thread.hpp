// Runs Argosy's own background work, such as the watchdog.
#pragma once

#include <functional>
#include <optional>

#include "platform/threads.hpp"

namespace argosy::detail::platform {

/// A thread that has all signals blocked, so that it never receives a signal that was meant for the tests.
///
/// This is not a std::thread, because a std::thread frees memory when it ends. For that, malloc first sets up a heap
/// for the thread, which takes 4% of a short run.
class ServiceThread {
 public:
  /// Makes an object with no thread.
  ServiceThread() = default;
  ServiceThread(const ServiceThread&) = delete;
  ServiceThread& operator=(const ServiceThread&) = delete;
  /// Calls join().
  ~ServiceThread() { join(); }

  /// Runs `work` on a new thread. If the system cannot start one, nothing runs and is_running() stays false. No thread
  /// may be running already.
  void start(std::function<void()> work);
  /// Returns true from a successful start() until join(), even if the work has ended.
  [[nodiscard]] bool is_running() const { return thread_.has_value(); }
  /// Waits for the work to end. Does nothing if no thread is running.
  void join();

 private:
  std::function<void()> work_;
  std::optional<ThreadHandle> thread_;
};

}  // namespace argosy::detail::platform
