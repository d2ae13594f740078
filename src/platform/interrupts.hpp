// Ctrl-C and SIGTERM.
#pragma once

#include <array>
#include <atomic>

#include "platform/signals.hpp"

namespace argosy::detail::platform {

inline constexpr std::array interrupt_signals{SIGINT, SIGTERM};

/// While it lives, an interrupt is only noted, and rings signal_wakeup().
class InterruptWatch {
 public:
  /// Where `second_ends_it`, the process ends within two seconds of a second interrupt, whatever its threads do.
  explicit InterruptWatch(bool second_ends_it);
  InterruptWatch(const InterruptWatch&) = delete;
  InterruptWatch& operator=(const InterruptWatch&) = delete;
  ~InterruptWatch();

 private:
  SignalHandlers handlers_;
};

extern constinit std::atomic<int> first_interrupt;

/// The signal that has interrupted the run, or 0.
inline int interrupt_signal() { return first_interrupt.load(std::memory_order_relaxed); }

/// The second one, or 0.
int insisting_signal();

/// As the signal would, but it never counts as a second one: a terminal sends one Ctrl-C to every process of the run.
void adopt_interrupt(int number);

/// From here on, one that the process sends to itself is no interrupt.
void let_own_interrupts_kill();

/// For a process that was started with the two signals blocked, once it has its handlers.
void unblock_interrupts();

/// As a shell gives it.
inline int exit_code_after(int signal) { return 128 + signal; }

}  // namespace argosy::detail::platform
