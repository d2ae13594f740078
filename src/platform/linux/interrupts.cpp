// How interrupts are handled.
//
// The signal handler only sets atomics and wakes the thread that watches signal_wakeup(), because little else is safe
// in a handler (see crash.cpp). The first interrupt asks the run to stop: nothing new starts, and the teardowns run.
// The second asks for the reports to be written immediately. Writing them may hang, so the handler also sets a timer
// that raises the signal once more after two seconds. A third interrupt, from that timer or from the user, ends the
// process inside the handler. One request can arrive as two signals, because the `timeout` command signals its child
// and then the child's process group. So a signal that closely follows the first and has the same sender is ignored.
// A terminal that is closed sends SIGHUP twice, through the shell and then through the kernel, and nobody is waiting
// for the end by then. So SIGHUP never counts as a second interrupt.
#include "platform/interrupts.hpp"

#include <poll.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <optional>
#include <vector>

#include "platform/forks.hpp"
#include "platform/linux/descriptors.hpp"
#include "platform/linux/signal_handlers.hpp"
#include "platform/linux/signal_masks.hpp"
#include "platform/linux/worker_channel.hpp"
#include "platform/signals.hpp"
#include "platform/wakeup.hpp"

namespace argosy::detail::platform {
namespace {

// A signal from the first sender within this time is a duplicate of the first interrupt.
constexpr std::chrono::milliseconds duplicate_interval{50};
constexpr std::chrono::seconds time_for_reports{2};
// How long a test has to collect a signal that it has blocked.
constexpr std::chrono::seconds time_to_collect{1};
constexpr std::chrono::seconds time_to_collect_own_signal{10};

std::atomic<pid_t> interruptible_process = 0;
std::atomic<bool> second_interrupt_ends_process = false;
std::atomic<bool> self_sent_interrupts_kill = false;

std::atomic<int> first_interrupt = 0;
std::atomic<int> second_interrupt = 0;
// These describe the first signal that this process received itself. record_interrupt() leaves them alone.
std::atomic<std::chrono::steady_clock::time_point> first_arrival{};
std::atomic<pid_t> first_sender = 0;

// Returns whether the timer was set. This makes the system calls directly, because glibc's timer_create is not safe in
// a signal handler, and was in a separate library before glibc 2.34.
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

void on_interrupt(int number, siginfo_t* given, void* /*context*/) {
  const siginfo_t* info = valid_signal_info(number, given);
  const pid_t sender = info != nullptr ? info->si_pid : 0;
  // If the sender is not known, a death test is taken to have sent the signal. A real interrupt also reaches the
  // parent.
  const bool may_be_self_sent = info == nullptr || sender == getpid();
  // A signal can reach a new child before in_forked_child() has become true there.
  const bool is_other_process = getpid() != interruptible_process || in_forked_child();
  if (is_other_process || (self_sent_interrupts_kill && may_be_self_sent)) return raise_with_default_action(number);
  const auto now = std::chrono::steady_clock::now();
  if (std::chrono::steady_clock::time_point never{}; first_arrival.compare_exchange_strong(never, now)) {
    first_sender = sender;
    return record_interrupt(number);
  }
  // The sender is 0 if the signal came from the terminal.
  const bool from_other_process = sender != 0 && sender != getpid();
  const bool is_duplicate =
      from_other_process && sender == first_sender && now - first_arrival.load() < duplicate_interval;
  if (!second_interrupt_ends_process || is_duplicate || number == SIGHUP) return;
  const bool is_second = second_interrupt.exchange(number) == 0;
  if (is_second) {
    signal_wakeup().notify();
    // Returning is better than sleeping here, because the interrupted thread may hold a lock that the reports need.
    if (raise_again_later(number)) return;
    poll(nullptr, 0, static_cast<int>(std::chrono::milliseconds(time_for_reports).count()));
  }
  _exit(exit_code_for_signal(number));
}

bool has_foreign_handler(int number) {
  struct sigaction current{};
  sigaction(number, nullptr, &current);
  return current.sa_sigaction != &on_interrupt && current.sa_handler != SIG_DFL;
}

// Makes a signal pending for the process again, with its original sender. The kernel allows that only if the calling
// thread names the process by its own id.
void put_signal_back(const siginfo_t& info) {
  if (syscall(SYS_rt_sigqueueinfo, gettid(), info.si_signo, &info) != 0) kill(getpid(), info.si_signo);
}

}  // namespace

struct InterruptHandler::State {
  SignalHandlers handlers{interrupt_signals, &on_interrupt, SA_RESTART | SA_NODEFER};
};

InterruptHandler::InterruptHandler(bool second_ends_process) {
  // The Wakeup must exist before a signal handler asks for it.
  signal_wakeup();
  interruptible_process = getpid();
  state_ = std::make_unique<State>();
  second_interrupt_ends_process = second_ends_process;
}

InterruptHandler::~InterruptHandler() {
  first_interrupt = 0;
  first_arrival = std::chrono::steady_clock::time_point{};
}

struct PendingInterrupts::State {
  struct Watched {
    int number = 0;
    std::optional<std::chrono::steady_clock::time_point> pending_since{};
    std::chrono::seconds patience = time_to_collect;
  };

  std::vector<Watched> watched;
  // Nothing is read from this. It is readable while one of the signals is pending.
  Descriptor signal_file;
};

PendingInterrupts::PendingInterrupts() : state_(std::make_unique<State>()) {
  sigset_t blocked{};
  pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  sigset_t accepted = signal_set({});
  for (const int number : interrupt_signals) {
    if (sigismember(&blocked, number) == 1) continue;
    state_->watched.push_back({number});
    sigaddset(&accepted, number);
  }
  state_->signal_file = Descriptor(signalfd(-1, &accepted, SFD_CLOEXEC));
}

PendingInterrupts::~PendingInterrupts() = default;

Watch PendingInterrupts::watch() const { return is_any_pending() ? Watch{} : Watch{state_->signal_file.get()}; }

bool PendingInterrupts::is_any_pending() const {
  return std::ranges::any_of(state_->watched, [](const State::Watched& one) { return one.pending_since.has_value(); });
}

void PendingInterrupts::take_overdue() {
  sigset_t pending{};
  sigpending(&pending);
  const auto now = std::chrono::steady_clock::now();
  for (State::Watched& one : state_->watched) {
    if (sigismember(&pending, one.number) != 1) {
      one = {one.number};
      continue;
    }
    if (!one.pending_since) one.pending_since = now;
    if (now - *one.pending_since < one.patience || has_foreign_handler(one.number)) continue;
    const sigset_t only_this = signal_set({&one.number, 1});
    const timespec no_wait{};
    siginfo_t info{};
    if (sigtimedwait(&only_this, &info, &no_wait) < 0) continue;
    put_signal_back(info);
    if (info.si_pid == getpid() && one.patience < time_to_collect_own_signal) {
      one.patience = time_to_collect_own_signal;
    } else {
      pthread_sigmask(SIG_UNBLOCK, &only_this, nullptr);
    }
  }
}

int interrupt_signal() { return first_interrupt.load(std::memory_order_relaxed); }

int second_interrupt_signal() { return second_interrupt; }

void record_interrupt(int signal) {
  if (int none = 0; first_interrupt.compare_exchange_strong(none, signal)) signal_wakeup().notify();
}

void let_self_sent_interrupts_kill() { self_sent_interrupts_kill = true; }

void unblock_interrupts() {
  const WorkerChannel* channel = channel_to_parent();
  sigset_t accepted = signal_set({});
  for (const int number : interrupt_signals) {
    if (channel == nullptr || !channel->is_blocked_in_parent(number)) sigaddset(&accepted, number);
  }
  pthread_sigmask(SIG_UNBLOCK, &accepted, nullptr);
}

}  // namespace argosy::detail::platform
