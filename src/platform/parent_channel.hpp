// A worker's connection to its parent process. worker_process.hpp is the other side, and linux/worker_channel.hpp
// explains the mechanism.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "platform/crash.hpp"
#include "platform/wakeup.hpp"

namespace argosy::detail::platform {

struct WorkerChannel;

/// Carries bytes between this worker and its parent process. There is at most one, and it is never destroyed.
class ParentChannel {
 public:
  /// Returns the channel, or null if this process is not a worker. The first call removes the variable that marks a
  /// worker from the environment, so that programs which the tests start do not inherit it.
  static ParentChannel* get();

  /// Returns which call of argosy::run this worker serves, counted from 1.
  [[nodiscard]] std::size_t run_number() const;

  /// Sends all the bytes, and blocks if necessary. Ends this process if the parent process is gone.
  void send(std::string_view bytes) const;
  /// Appends some of the bytes that have arrived to `received`. If none have and `wait` is true, blocks until some
  /// arrive or a signal is handled. Ends this process if the parent process is gone.
  void receive(std::string& received, bool wait) const;
  /// Returns a Watch that is ready when receive() would not block.
  [[nodiscard]] Watch watch() const;

  /// Leaves `crash` and this process's memory map for WorkerProcess::crash_report(). Safe in a signal handler.
  void write_crash_report(const Crash& crash) const;

 private:
  explicit ParentChannel(const WorkerChannel& channel) : channel_(&channel) {}

  const WorkerChannel* channel_;
};

}  // namespace argosy::detail::platform
