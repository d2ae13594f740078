// Turns Ctrl-C, SIGTERM and SIGHUP, the three interrupts, into a request to stop the run.
// linux/interrupts.cpp explains the mechanism.
#pragma once

#include <memory>

#include "platform/wakeup.hpp"

namespace argosy::detail::platform {

/// While this object exists, an interrupt does not end the process. The interrupt is recorded for interrupt_signal()
/// and wakes the thread that watches signal_wakeup(). A process may have only one at a time.
class InterruptHandler {
 public:
  /// If `second_ends_process` is true, the process ends within two seconds of a second interrupt, whatever its threads
  /// are doing. Otherwise all interrupts after the first are ignored.
  explicit InterruptHandler(bool second_ends_process);
  InterruptHandler(const InterruptHandler&) = delete;
  InterruptHandler& operator=(const InterruptHandler&) = delete;
  /// Forgets the first interrupt, so that a later run in this process starts uninterrupted.
  ~InterruptHandler();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Lets a ServiceThread take an interrupt that no other thread accepts, because the running tests have blocked it.
class PendingInterrupts {
 public:
  /// Leaves out the interrupts that the calling thread has blocked, since the program itself waits for those.
  PendingInterrupts();
  PendingInterrupts(const PendingInterrupts&) = delete;
  PendingInterrupts& operator=(const PendingInterrupts&) = delete;
  ~PendingInterrupts();

  /// Returns a Watch that becomes ready if an interrupt is pending. It is never ready while is_any_pending() is true.
  [[nodiscard]] Watch watch() const;
  /// Returns whether take_overdue() last found an interrupt pending. If so, it must be called again soon.
  [[nodiscard]] bool is_any_pending() const;
  /// If an interrupt has been pending for a second, makes the calling thread accept that signal from now on. A signal
  /// that this process has sent to itself gets ten seconds, and one that the program handles or ignores is left alone.
  void take_overdue();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Returns the signal of the first interrupt, or 0 if the run has not been interrupted.
int interrupt_signal();

/// Returns the signal of the second interrupt, or 0 if there has been none.
int second_interrupt_signal();

/// Records an interrupt that another process of the run has received. It never counts as a second interrupt, because a
/// terminal sends one Ctrl-C to every process of the run, so this process may receive the same interrupt directly too.
void record_interrupt(int signal);

/// Makes an interrupt kill this process if the process sends the signal to itself, as a death test may.
void let_self_sent_interrupts_kill();

/// Lets interrupts arrive. A worker starts with them blocked, and calls this when its InterruptHandler exists.
/// An interrupt that the parent process has blocked stays blocked, since the program itself waits for that signal.
void unblock_interrupts();

}  // namespace argosy::detail::platform
