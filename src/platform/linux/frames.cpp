// A thread can only walk its own stack. To get the stack of a stuck thread, frames_of() sends that thread a signal,
// whose handler collects the frames into a static variable.
#include "platform/frames.hpp"

#include <pthread.h>
#include <unwind.h>

#include <atomic>
#include <bit>
#include <cerrno>
#include <chrono>
#include <thread>

#include "platform/linux/signal_handlers.hpp"

namespace argosy::detail::platform {
namespace {

struct StackWalk {
  Frames* frames;
  bool has_left_signal_handler = false;
};

_Unwind_Reason_Code add_frame(_Unwind_Context* context, void* state) {
  StackWalk& walk = *static_cast<StackWalk*>(state);
  Frames& frames = *walk.frames;
  int interrupted = 0;
  const std::uintptr_t address = _Unwind_GetIPInfo(context, &interrupted);
  // The frames before the first interrupted one belong to the signal handler, and are of no use to the reader.
  if (interrupted != 0 && !walk.has_left_signal_handler) {
    walk.has_left_signal_handler = true;
    frames.count = 0;
  }
  // A return address points after its call, which may already be on the next source line.
  if (address != 0) frames.addresses[frames.count++] = interrupted != 0 ? address : address - 1;
  return frames.count < frames.addresses.size() ? _URC_NO_REASON : _URC_END_OF_STACK;
}

Frames requested_frames;
std::atomic<bool> frames_are_requested = false;
std::atomic<bool> frames_are_ready = false;

void on_frames_request(int /*number*/, siginfo_t* /*info*/, void* /*context*/) {
  if (!frames_are_requested.exchange(false)) return;
  const int saved_errno = errno;
  collect_frames(requested_frames);
  frames_are_ready = true;
  errno = saved_errno;
}

}  // namespace

void collect_frames(Frames& frames) {
  StackWalk walk{&frames};
  frames.count = 0;
  _Unwind_Backtrace(&add_frame, &walk);
}

Frames frames_of(ThreadHandle thread) {
  // Programs usually count their real-time signals up from SIGRTMIN, so one near SIGRTMAX is likely to be unused.
  static const int number = SIGRTMAX - 3;
  // The handler is never removed, because the signal may arrive after this function has given up. The attribute keeps
  // the pointer in memory, where a leak checker can find it.
  [[gnu::used]] static const auto* const handler = new SignalHandlers({&number, 1}, &on_frames_request, SA_RESTART);
  struct sigaction current{};
  if (sigaction(number, nullptr, &current) != 0 || current.sa_sigaction != &on_frames_request) return {};
  frames_are_ready = false;
  frames_are_requested = true;
  pthread_kill(std::bit_cast<pthread_t>(thread), number);
  constexpr int max_tries = 200;
  for (int tries = 0; tries < max_tries && !frames_are_ready; ++tries)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  frames_are_requested = false;
  return frames_are_ready ? requested_frames : Frames{};
}

}  // namespace argosy::detail::platform
