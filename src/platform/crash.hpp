// Notices that the process is about to end in the middle of a run, and calls back while the process still exists.
// linux/crash.cpp explains the mechanism, and what code may do in a signal handler.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <memory>
#include <string_view>

#include "platform/crash_owner.hpp"
#include "platform/frames.hpp"

namespace argosy::detail::platform {

/// Describes a crash. It owns no other memory, so a signal handler can fill it in and copy it to another process.
struct Crash {
  /// The ways in which a process can end.
  enum class Kind : unsigned char {
    /// A fatal signal arrived.
    signal,
    /// Some code called std::exit.
    exit,
    /// Some code called std::quick_exit.
    quick_exit,
    /// A sanitizer found an error and is ending the process.
    sanitizer,
    /// Argosy itself cannot continue, and called report_fatal_error().
    fatal_error
  };

  /// How the process is ending.
  Kind kind = Kind::signal;
  /// The number of the signal, or the exit code.
  int number = 0;
  /// When the crash was noticed.
  std::chrono::steady_clock::time_point time;
  /// Whether another process sent the signal.
  bool from_outside = false;
  /// Whether the signal was sent to the process as a whole, so that the system chose the thread that received it.
  bool is_on_arbitrary_thread = false;
  /// Whether the thread is unharmed and may go on for a while, which is so after the signal of a timer.
  bool can_resume = false;
  /// Whether the crash is an invalid memory access, in which case `address` is the address that was accessed.
  bool has_address = false;
  std::uintptr_t address = 0;
  /// The scope that the crashing thread was working for. The callback fills this in.
  CrashOwner owner;
  /// More about the cause, as null-terminated text. The text is empty if `kind` and `number` say all that is known.
  std::array<char, 2048> note{};
  /// The stack of the crashing thread. It is empty after a sanitizer's report, which has a stack of its own.
  Frames frames;
};

/// The function that learns of a crash. It is called at most once, on the crashing thread and possibly in a signal
/// handler, so it must not allocate memory or wait for a lock. Any other thread that crashes meanwhile blocks forever.
using CrashCallback = void (*)(Crash&);

/// Handles crashes for as long as it exists. A process may have only one at a time.
class CrashHandler {
 public:
  /// Arranges for `on_crash` to be called at a crash. If `keeps_status` is true, the process then ends with the signal
  /// or exit code that it would have had without Argosy. Otherwise the process exits with code 1, except that a signal
  /// still kills it if core files are enabled.
  CrashHandler(CrashCallback on_crash, bool keeps_status);
  CrashHandler(const CrashHandler&) = delete;
  CrashHandler& operator=(const CrashHandler&) = delete;
  /// Stops handling crashes. Never returns if another thread is crashing, because that thread must end the process.
  ~CrashHandler();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Ends the process as the crashed thread would have, if that thread has resumed (see crash_handoff.hpp).
[[noreturn]] void end_process_after_crash();

/// Lets a crash be handled even if the calling thread has overflowed its stack. Repeated calls on one thread are cheap.
void give_thread_a_signal_stack();

/// Stores the text that becomes Crash::note if the calling thread crashes with a signal. Call it just before an abort.
void note_cause_of_crash(std::string_view note);

/// Reports a crash of the kind `fatal_error` with the given note, and ends the process with exit code 1. Returns
/// without doing anything if no CrashHandler exists.
void report_fatal_error(std::string_view note);

}  // namespace argosy::detail::platform
