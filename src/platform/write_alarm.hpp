// Tells without a system call that nothing has been written to some pipes.
#pragma once

#include <linux/io_uring.h>
#include <pthread.h>

#include <array>
#include <atomic>

#include "platform/descriptors.hpp"

namespace argosy::detail::platform {

/// An io_uring watches the pipes. Before a write returns, the kernel has raised a flag in memory that it shares with
/// this process. It needs Linux 6.1, and containers may forbid it. Calls must not overlap.
class WriteAlarm {
 public:
  explicit WriteAlarm(std::array<int, 2> pipes);
  WriteAlarm(const WriteAlarm&) = delete;
  WriteAlarm& operator=(const WriteAlarm&) = delete;
  ~WriteAlarm();

  /// Never true where the kernel has refused.
  [[nodiscard]] bool is_quiet() const;
  /// After the pipes have been drained. Only the thread that made it can.
  void reset();

 private:
  [[nodiscard]] std::atomic_ref<unsigned> word(unsigned offset) const;
  void watch(int pipe);

  pthread_t owner_ = pthread_self();
  io_uring_params layout_{};
  Descriptor ring_;
  void* queues_ = nullptr;
  void* requests_ = nullptr;
  bool works_ = false;
};

}  // namespace argosy::detail::platform
