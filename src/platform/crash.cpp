#include "platform/crash.hpp"

#include <poll.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <atomic>
#include <csetjmp>
#include <cstdlib>

#include "platform/forks.hpp"
#include "platform/process.hpp"
#include "platform/sanitizers.hpp"
#include "platform/wakeup.hpp"

namespace argosy::detail::platform {
namespace {

constexpr std::array fatal_signals{SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGPIPE};

std::atomic<OnCrash> watcher = nullptr;
std::atomic<pid_t> watched_process = 0;
std::atomic<bool> keeps_own_status = false;

std::atomic<pid_t> dying_thread = 0;
Crash the_death;
sigjmp_buf before_unwinding;
std::atomic<bool> unwinding = false;
constinit thread_local std::array<char, 512> cause_here{};

std::atomic<const Crash*> awaiting_rescue = nullptr;
std::atomic<unsigned> rescue_progress = 0;
std::atomic<bool> rescued = false;

// Whether the caller is to deal with it. A child that a test forked may end as it likes.
bool claim_death() {
  if (watcher == nullptr || getpid() != watched_process) return false;
  pid_t first = 0;
  if (dying_thread.compare_exchange_strong(first, gettid())) return true;
  if (first != gettid()) park_thread();
  if (unwinding.exchange(false)) siglongjmp(before_unwinding, 1);
  return false;
}

void announce(Crash::Kind kind, int number, std::string_view note) {
  the_death.kind = kind;
  the_death.number = number;
  the_death.time = std::chrono::steady_clock::now();
  the_death.child_has_failed = has_news_from_children();
  note.copy(the_death.note.data(), the_death.note.size() - 1);
  // A sanitizer has printed the stack, and would take a second fault for a bug of its own.
  if (kind != Crash::Kind::sanitizer && sigsetjmp(before_unwinding, 1) == 0) {
    unwinding = true;
    collect_frames(the_death.frames);
    unwinding = false;
  }
  if (const OnCrash on_death = watcher) on_death(the_death);
}

// Sanitizers turn them off with a limit of 1.
bool wants_core_file() {
  rlimit limit{};
  return getrlimit(RLIMIT_CORE, &limit) == 0 && limit.rlim_cur > 1;
}

void on_fatal_signal(int number, siginfo_t* info, void* /*context*/) {
  if (!claim_death()) return raise_unhandled(number);
  const bool is_fault = info->si_code > 0;
  the_death.from_outside = !is_fault && info->si_pid != getpid();
  the_death.has_address = is_fault && (number == SIGSEGV || number == SIGBUS);
  if (the_death.has_address) the_death.address = reinterpret_cast<std::uintptr_t>(info->si_addr);
  announce(Crash::Kind::signal, number, cause_here.data());
  if (keeps_own_status || wants_core_file()) raise_unhandled(number);
  _exit(1);
}

// The other exit handlers would destroy what the other threads are using.
void end_by(Crash::Kind kind, int code, std::string_view note) {
  if (!claim_death()) return;
  try_to_flush_output();
  announce(kind, code, note);
  // Its code is not known here.
  if (keeps_own_status && kind == Crash::Kind::quick_exit) return;
  _exit(keeps_own_status ? code : 1);
}

void on_sanitizer_death() {
  if (claim_death()) announce(Crash::Kind::sanitizer, 0, {});
}

class SignalStack {
 public:
  SignalStack() {
    stack_t present{};
    if (sigaltstack(nullptr, &present) != 0 || (present.ss_flags & SS_DISABLE) == 0) return;
    void* memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    if (memory == MAP_FAILED) return;
    stack_.ss_sp = memory;
    stack_.ss_size = size;
    sigaltstack(&stack_, nullptr);
  }
  SignalStack(const SignalStack&) = delete;
  SignalStack& operator=(const SignalStack&) = delete;

  ~SignalStack() {
    if (stack_.ss_sp == nullptr) return;
    stack_.ss_flags = SS_DISABLE;
    if (sigaltstack(&stack_, nullptr) == 0) munmap(stack_.ss_sp, size);
  }

 private:
  static constexpr std::size_t size = std::size_t{256} * 1024;

  stack_t stack_{};
};

}  // namespace

// A fault while unwinding a damaged stack must reach the handler again.
CrashWatch::CrashWatch(OnCrash on_death, bool keeps_status)
    : handlers_(fatal_signals, &on_fatal_signal, SA_ONSTACK | SA_NODEFER) {
  static_cast<void>(signal_wakeup());
  give_thread_a_signal_stack();
  watched_process = getpid();
  keeps_own_status = keeps_status;
  watcher = on_death;
  // Handlers run newest first, so each run has its own, ahead of the destructors of what exists by now.
  on_exit([](int code, void* /*unused*/) { end_by(Crash::Kind::exit, code, {}); }, nullptr);
  at_quick_exit([] { end_by(Crash::Kind::quick_exit, 1, {}); });
  call_when_a_sanitizer_kills(&on_sanitizer_death);
}

// A thread that has begun to die must end the process, and not this one with a good exit code.
CrashWatch::~CrashWatch() {
  if (dying_thread == 0) watcher = nullptr;
  if (dying_thread != 0) park_thread();
}

void give_thread_a_signal_stack() { [[maybe_unused]] thread_local const SignalStack stack; }

void note_cause_of_crash(std::string_view note) {
  cause_here.at(note.copy(cause_here.data(), cause_here.size() - 1)) = 0;
}

void crash_if_watched(std::string_view note) { end_by(Crash::Kind::refusal, 1, note); }

bool await_reports(const Crash& death) {
  constexpr int pause_ms = 5;
  constexpr int patience = 1000;
  awaiting_rescue = &death;
  signal_wakeup().ring();
  unsigned seen = rescue_progress;
  for (int idle = 0; idle < patience && !rescued; ++idle) {
    poll(nullptr, 0, pause_ms);
    if (const unsigned progress = rescue_progress; std::exchange(seen, progress) != progress) idle = 0;
  }
  return rescued;
}

const Crash* crash_awaiting_reports() { return awaiting_rescue; }

void note_report_progress() { rescue_progress.fetch_add(1, std::memory_order_relaxed); }

void note_reports_finished() { rescued = true; }

}  // namespace argosy::detail::platform
