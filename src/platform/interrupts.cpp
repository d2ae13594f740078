#include "platform/interrupts.hpp"

#include <poll.h>

#include <cerrno>
#include <chrono>

#include "platform/forks.hpp"
#include "platform/wakeup.hpp"

namespace argosy::detail::platform {
namespace {

using Clock = std::chrono::steady_clock;

// `timeout` signals its child, and then the child's group.
constexpr std::chrono::milliseconds echo_time{50};
constexpr int patience_ms = 2000;

std::atomic<bool> second_counts = false;
std::atomic<bool> own_ones_kill = false;
std::atomic<int> second_interrupt = 0;
std::atomic<Clock::time_point> first_arrival{};
std::atomic<pid_t> first_sender = 0;

void on_interrupt(int number, siginfo_t* info, void* /*context*/) {
  if (in_forked_child() || (own_ones_kill && info->si_pid == getpid())) return raise_unhandled(number);
  const Clock::time_point now = Clock::now();
  if (Clock::time_point first{}; first_arrival.compare_exchange_strong(first, now)) {
    first_sender = info->si_pid;
    return adopt_interrupt(number);
  }
  const bool from_outside = info->si_pid != 0 && info->si_pid != getpid();
  if (!second_counts || (from_outside && info->si_pid == first_sender && now - first_arrival.load() < echo_time))
    return;
  // A third has no patience at all.
  if (second_interrupt.exchange(number) == 0) {
    signal_wakeup().ring();
    poll(nullptr, 0, patience_ms);
  }
  _exit(exit_code_after(number));
}

}  // namespace

constinit std::atomic<int> first_interrupt = 0;

InterruptWatch::InterruptWatch(bool second_ends_it)
    : handlers_((static_cast<void>(signal_wakeup()), interrupt_signals), &on_interrupt, SA_RESTART | SA_NODEFER) {
  second_counts = second_ends_it;
}

InterruptWatch::~InterruptWatch() {
  first_interrupt = 0;
  first_arrival = Clock::time_point{};
}

int insisting_signal() { return second_interrupt; }

void adopt_interrupt(int number) {
  if (int none = 0; first_interrupt.compare_exchange_strong(none, number)) signal_wakeup().ring();
}

void let_own_interrupts_kill() { own_ones_kill = true; }

void unblock_interrupts() {
  const sigset_t both = signal_set(interrupt_signals);
  pthread_sigmask(SIG_UNBLOCK, &both, nullptr);
}

}  // namespace argosy::detail::platform
