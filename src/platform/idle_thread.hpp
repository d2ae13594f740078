// Keeps signals away from a thread that has nothing to do.
#pragma once

namespace argosy::detail::platform {

/// While this object lives, the calling thread receives no signal. The system delivers a signal for the process to any
/// thread that accepts it, so an idle thread would otherwise take the signal that a test is waiting for. A thread may
/// have only one at a time.
class IdleThread {
 public:
  IdleThread();
  IdleThread(const IdleThread&) = delete;
  IdleThread& operator=(const IdleThread&) = delete;
  /// Makes the thread accept the same signals as before.
  ~IdleThread();
};

}  // namespace argosy::detail::platform
