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
struct Death {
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
using OnDeath = void (*)(Death&);

/// One at a time.
class DeathWatch {
 public:
  /// With `keeps_status` the process then ends as it would have. Else it exits with 1, unless a core file is wanted.
  DeathWatch(OnDeath on_death, bool keeps_status);
  DeathWatch(const DeathWatch&) = delete;
  DeathWatch& operator=(const DeathWatch&) = delete;
  ~DeathWatch();

 private:
  SignalHandlers handlers_;
};

/// Lets the handler run after this thread has overflowed its stack. Cheap from the second call on.
void give_thread_a_signal_stack();

/// For the death that this thread is about to cause.
void note_cause_of_death(std::string_view note);

/// Dies of a refusal, with exit code 1. Returns where no DeathWatch lives.
void die_if_watched(std::string_view note);

/// For OnDeath: has the thread that watches signal_wakeup() find the death, and waits while that makes progress.
/// Tells whether it has finished.
bool await_rescue(const Death& death);
/// Null until then.
const Death* death_to_rescue();
void note_rescue_progress();
void note_rescue_finished();

}  // namespace argosy::detail::platform
