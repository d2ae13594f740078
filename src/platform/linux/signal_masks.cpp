#include "platform/linux/signal_masks.hpp"

namespace argosy::detail::platform {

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

void BlockedWriteSignals::discard_raised_signal() const {
  const timespec no_wait{};
  sigtimedwait(&signals_, nullptr, &no_wait);
}

}  // namespace argosy::detail::platform
