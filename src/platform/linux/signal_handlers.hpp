// Installs and removes signal handlers. crash.cpp says what a handler may do.
#pragma once

#include <csignal>
#include <span>
#include <vector>

namespace argosy::detail::platform {

/// Handles some signals for as long as it exists. It leaves a signal alone if the signal is already ignored or handled,
/// for example by a sanitizer or by the code under test.
class SignalHandlers {
 public:
  /// A handler in the form that SA_SIGINFO requires.
  using Handler = void (*)(int, siginfo_t*, void*);

  /// Installs `handler` for the signals in `numbers`. `flags` are the flags for sigaction, without SA_SIGINFO.
  SignalHandlers(std::span<const int> numbers, Handler handler, int flags);
  SignalHandlers(const SignalHandlers&) = delete;
  SignalHandlers& operator=(const SignalHandlers&) = delete;
  /// Restores the default actions, except for signals whose handler other code has replaced in the meantime.
  ~SignalHandlers();

 private:
  Handler handler_;
  std::vector<int> installed_;
};

/// Returns `given`, which is the second argument of a handler, or null if that argument is not valid because the
/// handler was put back with signal(). Safe in a signal handler.
const siginfo_t* valid_signal_info(int number, const siginfo_t* given);

/// Raises the signal so that it does what it would do without a handler. Safe in a signal handler.
void raise_with_default_action(int number);

}  // namespace argosy::detail::platform
