// A thread of Argosy's own, which takes no signal meant for the tests.
#pragma once

#include <pthread.h>

#include <functional>
#include <optional>

namespace argosy::detail::platform {

/// A std::thread frees memory as it ends, for which malloc first sets up a heap: 4% of a short run.
class ServiceThread {
 public:
  ServiceThread() = default;
  ServiceThread(const ServiceThread&) = delete;
  ServiceThread& operator=(const ServiceThread&) = delete;
  ~ServiceThread() { join(); }

  /// Where the system has no more threads, it stays as it was.
  void start(std::function<void()> work);
  /// From its start until join().
  [[nodiscard]] bool is_running() const { return thread_.has_value(); }
  void join();

 private:
  std::function<void()> work_;
  std::optional<pthread_t> thread_;
};

}  // namespace argosy::detail::platform
