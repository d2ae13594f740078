#include "platform/interrupts.hpp"

#include <poll.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>

#include "platform/forks.hpp"
#include "platform/wakeup.hpp"

namespace argosy::detail::platform {
namespace {

using Clock = std::chrono::steady_clock;

// `timeout` signals its child, and then the child's group.
constexpr std::chrono::milliseconds echo_time{50};
constexpr std::chrono::seconds time_for_reports{2};

std::atomic<bool> second_counts = false;
std::atomic<bool> own_ones_kill = false;
std::atomic<int> second_interrupt = 0;
std::atomic<Clock::time_point> first_arrival{};
std::atomic<pid_t> first_sender = 0;

// As system calls, since glibc's functions are not safe in a handler, and were in a library of their own until 2.34.
bool raise_again_later(int number) {
  sigevent event{};
  event.sigev_notify = SIGEV_SIGNAL;
  event.sigev_signo = number;
  itimerspec once{};
  once.it_value.tv_sec = time_for_reports.count();
  int timer = 0;
  return syscall(SYS_timer_create, CLOCK_MONOTONIC, &event, &timer) == 0 &&
         syscall(SYS_timer_settime, timer, 0, &once, nullptr) == 0;
}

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
    // This thread goes on where it can: it may hold a lock that the reports need.
    if (raise_again_later(number)) return;
    poll(nullptr, 0, static_cast<int>(std::chrono::milliseconds(time_for_reports).count()));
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
