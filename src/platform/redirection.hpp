// Leads the process's standard output and error into pipes.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <array>
#include <string_view>
#include <vector>

#include "platform/descriptors.hpp"
#include "platform/wakeup.hpp"
#include "platform/write_alarm.hpp"

namespace argosy::detail::platform {

/// One at a time. Some thread must keep draining it, or writers block. A sanitizer's reports go past it. A worker has
/// its pipes from the start.
class Redirection {
 public:
  Redirection();
  Redirection(const Redirection&) = delete;
  Redirection& operator=(const Redirection&) = delete;
  ~Redirection();

  /// False where the system refused, and nothing was redirected.
  [[nodiscard]] bool active() const { return active_; }
  /// Leads the streams back. What is in the pipes can still be drained.
  void restore();

  [[nodiscard]] std::array<Watch, 2> watches() const {
    return {{{active_ ? leads_[0].pipe : -1}, {active_ ? leads_[1].pipe : -1}}};
  }
  /// Returns true once there is something to drain, and false after interrupt().
  bool wait();
  void interrupt() { interruption_.ring(); }
  /// Gives what was written before the call, and does not block. Calls must not overlap.
  void drain(FunctionRef<void(Stream, std::string_view)> take);

 private:
  struct Lead {
    int pipe = -1;
    // Set in a worker: each piece passes through here, so that it is somewhere at any moment.
    int spool = -1;
    off_t spooled = 0;
    Descriptor own_pipe;
    Descriptor own_inlet;
    Descriptor real;
  };

  bool redirect();
  std::string_view take_piece(Lead& lead);

  std::array<Lead, 2> leads_;
  Wakeup interruption_;
  std::size_t idle_drains_ = 0;
  std::optional<WriteAlarm> alarm_;
  std::vector<char> buffer_;
  bool active_ = false;
};

}  // namespace argosy::detail::platform
