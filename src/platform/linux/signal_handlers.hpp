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

/// Says how a signal has reached one of Argosy's handlers. Code that saves and restores handlers can change that.
struct SignalDelivery {
  /// Call this in `handler`, with its arguments. Safe in a signal handler.
  SignalDelivery(SignalHandlers::Handler handler, int number, const siginfo_t* given);

  /// The handler's second argument, or null if that is not valid because the handler was put back with signal().
  const siginfo_t* info = nullptr;
  /// Whether the signal has another handler, which has called this one because it had replaced it.
  bool is_forwarded = false;
};

/// Raises the signal so that it does what it would do without a handler. Safe in a signal handler.
void raise_with_default_action(int number);

}  // namespace argosy::detail::platform
