// What the files that handle signals share.
#pragma once

#include <pthread.h>

#include <csignal>
#include <span>
#include <string>
#include <vector>

namespace argosy::detail::platform {

/// "SIGSEGV", or "signal 40".
std::string signal_name(int number);

/// While it lives, this thread takes none of them.
class BlockedSignals {
 public:
  explicit BlockedSignals(const sigset_t& signals) { pthread_sigmask(SIG_BLOCK, &signals, &before_); }
  BlockedSignals(const BlockedSignals&) = delete;
  BlockedSignals& operator=(const BlockedSignals&) = delete;
  ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

sigset_t all_signals();
sigset_t signal_set(std::span<const int> numbers);

/// Handles those of the signals that are neither ignored nor handled, as by a sanitizer or the program, while it lives.
class SignalHandlers {
 public:
  using Handler = void (*)(int, siginfo_t*, void*);

  SignalHandlers(std::span<const int> numbers, Handler handler, int flags);
  SignalHandlers(const SignalHandlers&) = delete;
  SignalHandlers& operator=(const SignalHandlers&) = delete;
  ~SignalHandlers();

 private:
  Handler handler_;
  std::vector<int> taken_;
};

/// Lets the signal do what it would have done without a handler. Safe in one.
void raise_unhandled(int number);

}  // namespace argosy::detail::platform
