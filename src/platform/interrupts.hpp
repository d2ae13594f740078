// Turns Ctrl-C and SIGTERM, the two interrupts, into a request to stop the run.
// linux/interrupts.cpp explains the mechanism.
#pragma once

#include <memory>

#include "platform/signals.hpp"  // IWYU pragma: export

namespace argosy::detail::platform {

/// While this object exists, an interrupt does not end the process. The interrupt is recorded for interrupt_signal()
/// and wakes the thread that watches signal_wakeup(). A process may have only one at a time.
class InterruptWatch {
 public:
  /// If `second_ends_process` is true, the process ends within two seconds of a second interrupt, whatever its threads
  /// are doing. Otherwise all interrupts after the first are ignored.
  explicit InterruptWatch(bool second_ends_process);
  InterruptWatch(const InterruptWatch&) = delete;
  InterruptWatch& operator=(const InterruptWatch&) = delete;
  /// Forgets the first interrupt, so that a later run in this process starts uninterrupted.
  ~InterruptWatch();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Returns the signal of the first interrupt, or 0 if the run has not been interrupted.
int interrupt_signal();

/// Returns the signal of the second interrupt, or 0 if there has been none.
int insisting_signal();

/// Records an interrupt that another process of the run has received. It never counts as a second interrupt, because a
/// terminal sends one Ctrl-C to every process of the run, so this process may receive the same interrupt directly too.
void adopt_interrupt(int signal);

/// From now on, SIGINT or SIGTERM kills this process if the process sends the signal to itself. A death test needs
/// that.
void let_own_interrupts_kill();

/// Lets interrupts arrive. A worker starts with them blocked, and calls this when its InterruptWatch exists.
void unblock_interrupts();

}  // namespace argosy::detail::platform
