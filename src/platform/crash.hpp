// Learns of each way in which the process can end in the middle of a run, before it does.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <string_view>

#include "platform/frames.hpp"
#include "platform/signals.hpp"

namespace argosy::detail::platform {

/// Plain bytes, so that a signal handler can fill it in and pass it on.
struct Crash {
  /// `refusal` is Argosy's own decision.
  enum class Kind : unsigned char { signal, exit, quick_exit, sanitizer, refusal };

  Kind kind = Kind::signal;
  /// The signal or the exit code.
  int number = 0;
  std::chrono::steady_clock::time_point time;
  /// Whether another process sent the signal, so that the thread which took it means nothing.
  bool from_outside = false;
  bool has_address = false;
  std::uintptr_t address = 0;
  /// The scope of the dying thread, or 0.
  std::uintptr_t scope = 0;
  /// Whether that scope has been reported as stuck.
  bool is_written_off = false;
  /// Whether a child that a test has forked has failed a check that no step has heard of yet.
  bool child_has_failed = false;
  /// Terminated, and empty where the kind says it all.
  std::array<char, 2048> note{};
  Frames frames;
};

/// Called once, on the dying thread and perhaps in a signal handler. Any other thread that dies meanwhile is parked.
using OnCrash = void (*)(Crash&);

/// One at a time.
class CrashWatch {
 public:
  /// With `keeps_status` the process then ends as it would have. Else it exits with 1, unless a core file is wanted.
  CrashWatch(OnCrash on_death, bool keeps_status);
  CrashWatch(const CrashWatch&) = delete;
  CrashWatch& operator=(const CrashWatch&) = delete;
  ~CrashWatch();

 private:
  SignalHandlers handlers_;
};

/// Lets the handler run after this thread has overflowed its stack. Cheap from the second call on.
void give_thread_a_signal_stack();

/// For the death that this thread is about to cause.
void note_cause_of_crash(std::string_view note);

/// Dies of a refusal, with exit code 1. Returns where no CrashWatch lives.
void crash_if_watched(std::string_view note);

/// For OnCrash: has the thread that watches signal_wakeup() find the death, and waits while that makes progress.
/// Tells whether it has finished.
bool await_reports(const Crash& death);
/// Null until then.
const Crash* crash_awaiting_reports();
void note_report_progress();
void note_reports_finished();

}  // namespace argosy::detail::platform
