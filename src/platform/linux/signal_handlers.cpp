#include "platform/linux/signal_handlers.hpp"

#include "platform/linux/signal_masks.hpp"

namespace argosy::detail::platform {

SignalHandlers::SignalHandlers(std::span<const int> numbers, Handler handler, int flags) : handler_(handler) {
  struct sigaction action{};
  action.sa_sigaction = handler;
  action.sa_flags = flags | SA_SIGINFO;
  for (const int number : numbers) {
    struct sigaction current{};
    if (sigaction(number, nullptr, &current) != 0 || current.sa_handler != SIG_DFL) continue;
    if (sigaction(number, &action, nullptr) == 0) installed_.push_back(number);
  }
}

SignalHandlers::~SignalHandlers() {
  for (const int number : installed_) {
    struct sigaction current{};
    if (sigaction(number, nullptr, &current) == 0 && current.sa_sigaction == handler_) signal(number, SIG_DFL);
  }
}

const siginfo_t* valid_signal_info(int number, const siginfo_t* given) {
  struct sigaction current{};
  sigaction(number, nullptr, &current);
  return (current.sa_flags & SA_SIGINFO) != 0 ? given : nullptr;
}

void raise_with_default_action(int number) {
  signal(number, SIG_DFL);
  const sigset_t only_this = signal_set({&number, 1});
  pthread_sigmask(SIG_UNBLOCK, &only_this, nullptr);
  raise(number);
}

}  // namespace argosy::detail::platform
