// Blocks signals on one thread. Everything here is safe in a signal handler.
#pragma once

#include <pthread.h>

#include <array>
#include <csignal>
#include <span>

namespace argosy::detail::platform {

/// The signals that ask a run to stop.
inline constexpr std::array interrupt_signals{SIGINT, SIGTERM, SIGHUP};

/// Returns the set of all signals.
sigset_t all_signals();

/// Returns the set of the given signals.
sigset_t signal_set(std::span<const int> numbers);

/// Blocks some signals on the calling thread for as long as it exists, and then restores the thread's earlier mask.
class BlockedSignals {
 public:
  explicit BlockedSignals(const sigset_t& signals) { pthread_sigmask(SIG_BLOCK, &signals, &earlier_mask_); }
  BlockedSignals(const BlockedSignals&) = delete;
  BlockedSignals& operator=(const BlockedSignals&) = delete;
  ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &earlier_mask_, nullptr); }

 private:
  sigset_t earlier_mask_{};
};

/// Blocks the signals that a failed write raises: SIGPIPE for a closed pipe, and SIGXFSZ for a limit on file sizes.
class BlockedWriteSignals {
 public:
  /// Call this after a write has failed. Otherwise the signal would arrive when this object is destroyed.
  void discard_raised_signal() const;

 private:
  sigset_t signals_ = signal_set(std::array{SIGPIPE, SIGXFSZ});
  BlockedSignals blocked_{signals_};
};

}  // namespace argosy::detail::platform
