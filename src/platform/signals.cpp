#include "platform/signals.hpp"

#include <cstring>

namespace argosy::detail::platform {

std::string signal_name(int number) {
  const char* name = sigabbrev_np(number);
  return name != nullptr ? std::string("SIG") + name : "signal " + std::to_string(number);
}

sigset_t all_signals() {
  sigset_t all;
  sigfillset(&all);
  return all;
}

sigset_t signal_set(std::span<const int> numbers) {
  sigset_t set;
  sigemptyset(&set);
  for (const int number : numbers) sigaddset(&set, number);
  return set;
}

SignalHandlers::SignalHandlers(std::span<const int> numbers, Handler handler, int flags) : handler_(handler) {
  struct sigaction ours{};
  ours.sa_sigaction = handler;
  ours.sa_flags = flags | SA_SIGINFO;
  for (const int number : numbers) {
    struct sigaction present{};
    if (sigaction(number, nullptr, &present) != 0 || present.sa_handler != SIG_DFL) continue;
    if (sigaction(number, &ours, nullptr) == 0) taken_.push_back(number);
  }
}

SignalHandlers::~SignalHandlers() {
  for (const int number : taken_) {
    struct sigaction present{};
    if (sigaction(number, nullptr, &present) == 0 && present.sa_sigaction == handler_) signal(number, SIG_DFL);
  }
}

void raise_unhandled(int number) {
  signal(number, SIG_DFL);
  const sigset_t only = signal_set({&number, 1});
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  raise(number);
}

}  // namespace argosy::detail::platform
