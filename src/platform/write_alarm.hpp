// Tells without a system call that nothing has been written to some pipes.
#pragma once

#include <linux/aio_abi.h>

#include <array>
#include <cstdint>

namespace argosy::detail::platform {

/// The kernel watches the pipes, and notes a write in memory that it shares with this process before that write returns.
/// Ending the watch takes it some 30 ms, so this only pays where very many steps follow each other. Not thread-safe.
class WriteAlarm {
 public:
  explicit WriteAlarm(std::array<int, 2> pipes);
  WriteAlarm(const WriteAlarm&) = delete;
  WriteAlarm& operator=(const WriteAlarm&) = delete;
  ~WriteAlarm();

  /// Never true where the kernel has refused.
  [[nodiscard]] bool is_quiet() const;
  /// After the pipes have been drained.
  void reset();

 private:
  struct Ring;

  void watch(std::uint64_t pipe);

  aio_context_t context_ = 0;
  // Null once anything has failed.
  const Ring* ring_ = nullptr;
};

}  // namespace argosy::detail::platform
