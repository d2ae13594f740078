// Lets a thread wait for several things together: pipes, child processes, other threads and signal handlers.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

namespace argosy::detail::platform {

/// Something to wait for. A Watch owns nothing, and is valid for as long as the object that returned it.
struct Watch {
  /// The system's number for the object. A Watch with a negative handle is never ready.
  std::intptr_t handle = -1;
  /// Whether to wait until the object can be written, instead of until it can be read.
  bool for_writing = false;
};

/// Blocks until one of the watches is ready, `timeout` has passed, or the thread has handled a signal. Returns how many
/// watches are ready, counting only those from the index `first_counted` on. Allocates no memory for up to 8 watches.
std::size_t wait_for_any(std::span<const Watch> watches, std::optional<std::chrono::milliseconds> timeout,
                         std::size_t first_counted = 0);

/// A flag that one thread sets to end another thread's wait_for_any(). All member functions are thread-safe.
class Wakeup {
 public:
  /// Makes a flag that is not set.
  Wakeup();
  Wakeup(const Wakeup&) = delete;
  Wakeup& operator=(const Wakeup&) = delete;
  ~Wakeup();

  /// Sets the flag. Safe in a signal handler.
  void notify() const;
  /// Clears the flag.
  void clear() const;
  /// Returns a Watch that is ready while the flag is set.
  [[nodiscard]] Watch watch() const { return {handle_}; }
  /// Returns false if the system had no handle left. The Watch is then never ready, so each wait needs a timeout.
  [[nodiscard]] bool is_valid() const { return handle_ >= 0; }

 private:
  std::intptr_t handle_;
};

/// Returns the Wakeup that the handlers for crashes and interrupts set. It is never destroyed. The first call creates
/// it, so only later calls are safe in a signal handler.
const Wakeup& signal_wakeup();

}  // namespace argosy::detail::platform
