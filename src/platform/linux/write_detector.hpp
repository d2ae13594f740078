// Tells without a system call that nothing has been written to two pipes.
//
// The output pipes are drained after every step, and are nearly always empty. Asking the kernel can take longer than
// all the rest of a trivial test. So an io_uring polls the pipes instead. Before any write to one of them returns, the
// kernel sets a flag in memory that it shares with this process, and reading that flag needs no system call. This needs
// Linux 6.1, and containers may forbid it. In those cases the detector never answers that the pipes are quiet.
#pragma once

#include <linux/io_uring.h>
#include <pthread.h>

#include <array>
#include <atomic>

#include "platform/linux/descriptors.hpp"

namespace argosy::detail::platform {

/// Detects writes to two pipes. Calls must not overlap.
class WriteDetector {
 public:
  /// Starts to watch the given read ends, which must outlive this object.
  explicit WriteDetector(std::array<int, 2> pipes);
  WriteDetector(const WriteDetector&) = delete;
  WriteDetector& operator=(const WriteDetector&) = delete;
  ~WriteDetector();

  /// Returns true only if the pipes are certainly empty. After a write, it returns false until reset() is called.
  [[nodiscard]] bool is_quiet() const;
  /// Starts to watch again, after the pipes have been drained. Does nothing unless it is called on the thread that made
  /// this object, since the kernel accepts requests only from that thread.
  void reset();

 private:
  /// Returns the field at `offset` in the memory that is shared with the kernel.
  [[nodiscard]] std::atomic_ref<unsigned> shared_field(unsigned offset) const;
  /// Submits a request that completes when `pipe` has something to read.
  void submit_poll(int pipe);

  pthread_t owner_ = pthread_self();
  io_uring_params layout_{};
  Descriptor ring_;
  void* queues_ = nullptr;
  void* requests_ = nullptr;
  bool works_ = false;
};

}  // namespace argosy::detail::platform
