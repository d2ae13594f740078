// Waiting for descriptors, and for other threads or signal handlers.
#pragma once

#include <chrono>
#include <optional>
#include <span>

#include "platform/descriptors.hpp"

namespace argosy::detail::platform {

struct Watch {
  /// A negative one is ignored.
  int descriptor = -1;
  bool for_writing = false;
};

/// Returns once one of them is ready, the time is up, or a signal was handled. Tells how many are ready, from `first`
/// on.
std::size_t wait_for(std::span<const Watch> watches, std::optional<std::chrono::milliseconds> longest,
                     std::size_t first = 0);

/// Ends a wait_for() that watches it.
class Wakeup {
 public:
  Wakeup();

  /// Safe in a signal handler.
  void ring() const;
  void clear() const;
  [[nodiscard]] Watch watch() const { return {event_.get()}; }
  /// False where the system had no descriptor left. Waits then need a time limit.
  [[nodiscard]] bool works() const { return static_cast<bool>(event_); }

 private:
  Descriptor event_;
};

/// The one that signal handlers ring. It is never destroyed, and must have been asked for outside a handler first.
const Wakeup& signal_wakeup();

/// Never returns.
[[noreturn]] void park_thread();

}  // namespace argosy::detail::platform
