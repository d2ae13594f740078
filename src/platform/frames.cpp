#include "platform/frames.hpp"

#include <unwind.h>

#include <atomic>
#include <cerrno>
#include <chrono>
#include <thread>

#include "platform/signals.hpp"

namespace argosy::detail::platform {
namespace {

struct Walk {
  Frames* frames;
  bool past_handler = false;
};

_Unwind_Reason_Code add_frame(_Unwind_Context* context, void* state) {
  Walk& walk = *static_cast<Walk*>(state);
  Frames& frames = *walk.frames;
  int interrupted = 0;
  const std::uintptr_t address = _Unwind_GetIPInfo(context, &interrupted);
  if (interrupted != 0 && !walk.past_handler) {
    walk.past_handler = true;
    frames.count = 0;
  }
  if (address != 0) frames.addresses[frames.count++] = interrupted != 0 ? address : address - 1;
  return frames.count < frames.addresses.size() ? _URC_NO_REASON : _URC_END_OF_STACK;
}

Frames answered_frames;
std::atomic<bool> asked = false;
std::atomic<bool> answered = false;

void answer_with_frames(int /*number*/, siginfo_t* /*info*/, void* /*context*/) {
  if (!asked.exchange(false)) return;
  const int error = errno;
  collect_frames(answered_frames);
  answered = true;
  errno = error;
}

}  // namespace

void collect_frames(Frames& frames) {
  Walk walk{&frames};
  frames.count = 0;
  _Unwind_Backtrace(&add_frame, &walk);
}

Frames frames_of(ThreadHandle thread) {
  // Programs count real-time signals from the other end. The handler stays, since the signal may arrive late.
  static const int number = SIGRTMAX - 3;
  [[gnu::used]] static const auto* const handler = new SignalHandlers({&number, 1}, &answer_with_frames, SA_RESTART);
  struct sigaction present{};
  if (sigaction(number, nullptr, &present) != 0 || present.sa_sigaction != &answer_with_frames) return {};
  answered = false;
  asked = true;
  pthread_kill(thread, number);
  constexpr int tries = 200;
  for (int count = 0; count < tries && !answered; ++count) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  asked = false;
  return answered ? answered_frames : Frames{};
}

}  // namespace argosy::detail::platform
