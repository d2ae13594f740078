// How a crash is noticed.
//
// A run can end early in five ways, and each has its own entry here: a fatal signal, exit(), quick_exit(), a
// sanitizer's report, and Argosy's own decision. Every entry first calls claim_crash(). The first thread to do so owns
// the crash, and any other thread that crashes later blocks forever, so there is only one Crash and it needs no lock.
// The owner fills in the Crash, collects its own stack, calls the callback, and then ends the process. Collecting a
// damaged stack can itself fault. The handler is therefore installed with SA_NODEFER, so that the second fault enters
// it again, and claim_crash() jumps back to continue with the frames found so far. The handler runs on a separate
// stack (signal_stack.cpp), so it also works after a stack overflow.
//
// What is safe in a signal handler: the signal may have interrupted any code, including malloc or stdio while they hold
// their locks. So all code that a handler reaches, the callback included, may only make system calls, use lock-free
// atomics and touch memory that already exists. It must not allocate or free memory, wait for a mutex, use a C or C++
// stream, throw, or be the first to use a function's static variable. The functions that obey these rules say "Safe in
// a signal handler". All other work is left to another thread (crash_handoff.hpp) or to the parent process.
#include "platform/crash.hpp"

#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csetjmp>
#include <cstdlib>

#include "platform/crash_handoff.hpp"
#include "platform/linux/signal_handlers.hpp"
#include "platform/sanitizers.hpp"
#include "platform/signals.hpp"
#include "platform/standard_streams.hpp"
#include "platform/threads.hpp"
#include "platform/wakeup.hpp"

namespace argosy::detail::platform {
namespace {

constexpr std::array fatal_signals{SIGSEGV, SIGABRT, SIGBUS,  SIGFPE,  SIGILL, SIGTRAP,
                                   SIGSYS,  SIGPIPE, SIGALRM, SIGXCPU, SIGXFSZ};

// The settings of the current CrashHandler. The callback is null if there is none.
std::atomic<CrashCallback> crash_callback = nullptr;
std::atomic<pid_t> handled_process = 0;
std::atomic<bool> keeps_original_status = false;
std::atomic<rlim_t> first_file_size_limit = 0;

// Stands for the owner of a crash once it has resumed, so that it too blocks if it crashes again.
constexpr pid_t resumed_thread = -1;

// The thread that owns the crash, or 0. Only that thread writes the three variables that follow.
std::atomic<pid_t> crashing_thread = 0;
Crash current_crash;
sigjmp_buf before_collecting_frames;
std::atomic<bool> is_collecting_frames = false;

// The text from note_cause_of_crash(), null-terminated.
constinit thread_local std::array<char, 512> noted_cause{};

// Returns whether the caller now owns the crash and must report it. A child that a test has forked inherits the
// handlers, but its end is no crash of the run, so it never gets ownership.
bool claim_crash() {
  if (crash_callback == nullptr || getpid() != handled_process) return false;
  pid_t owner = 0;
  if (crashing_thread.compare_exchange_strong(owner, gettid())) return true;
  if (owner != gettid()) block_forever();
  // The owner has crashed again while it was reporting its first crash.
  if (is_collecting_frames.exchange(false)) siglongjmp(before_collecting_frames, 1);
  return false;
}

rlimit file_size_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  return limit;
}

// A test that has lowered this limit will not raise it again, and the reports may not fit.
void restore_file_size_limit() {
  rlimit limit = file_size_limit();
  limit.rlim_cur = std::clamp<rlim_t>(first_file_size_limit, limit.rlim_cur, limit.rlim_max);
  setrlimit(RLIMIT_FSIZE, &limit);
}

void report_crash(Crash::Kind kind, int number, std::string_view note) {
  restore_file_size_limit();
  current_crash.kind = kind;
  current_crash.number = number;
  current_crash.time = std::chrono::steady_clock::now();
  note.copy(current_crash.note.data(), current_crash.note.size() - 1);
  // A sanitizer has already printed the stack, and it would treat a second fault as a bug in the sanitizer.
  if (kind != Crash::Kind::sanitizer && sigsetjmp(before_collecting_frames, 1) == 0) {
    is_collecting_frames = true;
    collect_frames(current_crash.frames);
    is_collecting_frames = false;
  }
  if (const CrashCallback callback = crash_callback) callback(current_crash);
}

// Sanitizers turn core files off by setting the limit to 1, not to 0.
bool core_files_are_enabled() {
  rlimit limit{};
  return getrlimit(RLIMIT_CORE, &limit) == 0 && limit.rlim_cur > 1;
}

bool is_timer_signal(int number) { return number == SIGALRM || number == SIGXCPU; }

// `info` may be null.
void note_origin_of_signal(int number, const siginfo_t* info) {
  current_crash.is_on_arbitrary_thread = is_timer_signal(number);
  if (info == nullptr) return;
  const int code = info->si_code;
  const bool has_sender = code == SI_USER || code == SI_QUEUE || code == SI_TKILL;
  current_crash.from_outside = has_sender && info->si_pid != getpid();
  // The kernel marks these two like a signal from kill(), but delivers them to the thread that wrote.
  const bool is_from_write = number == SIGPIPE || number == SIGXFSZ;
  const bool is_from_timer = code == SI_TIMER || (code == SI_KERNEL && is_timer_signal(number));
  current_crash.is_on_arbitrary_thread =
      current_crash.from_outside || is_from_timer || (code == SI_USER && !is_from_write);
  // The code is positive if the kernel raised the signal for an instruction, and not if a process sent it.
  current_crash.has_address = code > 0 && (number == SIGSEGV || number == SIGBUS);
  if (current_crash.has_address) current_crash.address = reinterpret_cast<std::uintptr_t>(info->si_addr);
}

// Another handler may call this one because it has replaced it. It may do so in place of the default action, which ends
// the process, so such a call is a crash too.
void on_fatal_signal(int number, siginfo_t* given, void* /*context*/) {
  const int saved_errno = errno;
  const siginfo_t* info = valid_signal_info(number, given);
  // A timer may go on firing while a crash is being reported.
  if (is_timer_signal(number) && crashing_thread != 0 && getpid() == handled_process) {
    signal(number, SIG_IGN);
    return;
  }
  if (!claim_crash()) return raise_with_default_action(number);
  note_origin_of_signal(number, info);
  current_crash.can_resume = is_timer_signal(number) && current_crash.is_on_arbitrary_thread;
  report_crash(Crash::Kind::signal, number, noted_cause.data());
  if (!crashed_thread_resumes()) end_process_after_crash();
  crashing_thread = resumed_thread;
  errno = saved_errno;
}

// This skips the remaining exit handlers, because they would destroy objects that other threads are still using.
void report_crash_and_exit(Crash::Kind kind, int code, std::string_view note) {
  if (!claim_crash()) return;
  try_to_flush_output();
  report_crash(kind, code, note);
  // quick_exit() does not tell its handlers the exit code, so the only way to keep the code is to let it continue.
  if (keeps_original_status && kind == Crash::Kind::quick_exit) return;
  _exit(keeps_original_status ? code : 1);
}

void on_sanitizer_exit() {
  if (claim_crash()) report_crash(Crash::Kind::sanitizer, 0, {});
}

}  // namespace

struct CrashHandler::State {
  SignalHandlers handlers{fatal_signals, &on_fatal_signal, SA_ONSTACK | SA_NODEFER};
};

CrashHandler::CrashHandler(CrashCallback on_crash, bool keeps_status) : state_(std::make_unique<State>()) {
  // The Wakeup must exist before a signal handler asks for it.
  signal_wakeup();
  give_thread_a_signal_stack();
  handled_process = getpid();
  keeps_original_status = keeps_status;
  first_file_size_limit = file_size_limit().rlim_cur;
  crash_callback = on_crash;
  // Exit handlers run newest first. Each run registers its own, so that they run before the destructors of all static
  // objects that exist by now.
  on_exit([](int code, void* /*unused*/) { report_crash_and_exit(Crash::Kind::exit, code, {}); }, nullptr);
  at_quick_exit([] { report_crash_and_exit(Crash::Kind::quick_exit, 1, {}); });
  call_when_a_sanitizer_kills(&on_sanitizer_exit);
}

// If this thread went on during a crash, it could end the process first, with an exit code that means success. The
// second test catches a crash that is claimed while the callback is being cleared.
CrashHandler::~CrashHandler() {
  if (crashing_thread == 0) crash_callback = nullptr;
  if (crashing_thread == 0) return;
  while (crashing_thread != resumed_thread) poll(nullptr, 0, 5);
  // Nobody has reported this crash, or the process would have ended.
  write_from_signal_handler(Stream::error,
                            "error: crashed with " + signal_name(current_crash.number) + " after the last step\n");
  end_process_after_crash();
}

void end_process_after_crash() {
  if (keeps_original_status || core_files_are_enabled()) raise_with_default_action(current_crash.number);
  _exit(1);
}

void note_cause_of_crash(std::string_view note) {
  const std::size_t size = note.copy(noted_cause.data(), noted_cause.size() - 1);
  noted_cause.at(size) = '\0';
}

void report_fatal_error(std::string_view note) { report_crash_and_exit(Crash::Kind::fatal_error, 1, note); }

}  // namespace argosy::detail::platform
