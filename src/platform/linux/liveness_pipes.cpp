#include "platform/linux/liveness_pipes.hpp"

#include <poll.h>
#include <pthread.h>

#include <atomic>

#include "platform/cleanup.hpp"
#include "platform/crash_handoff.hpp"
#include "platform/linux/worker_channel.hpp"

namespace argosy::detail::platform {
namespace {

// This is null until the first call of liveness_pipes().
std::atomic<LivenessPipes*> existing_liveness_pipes = nullptr;

void close_write_ends(LivenessPipes& pipes) {
  for (Pipe* pipe : {&pipes.owner, &pipes.owner_and_guards, &pipes.owner_and_helpers}) pipe->write_end = Descriptor();
}

void close_write_ends_in_forked_child() {
  LivenessPipes* pipes = existing_liveness_pipes;
  if (pipes != nullptr) close_write_ends(*pipes);
}

}  // namespace

const LivenessPipes& liveness_pipes() {
  static const LivenessPipes* const instance = [] {
    auto* pipes = new LivenessPipes;
    if (WorkerChannel* channel = channel_to_parent()) {
      pipes->owner_and_helpers.read_end = Descriptor();
      pipes->owner_and_helpers.write_end = channel->take_liveness_pipe();
    }
    pthread_atfork(nullptr, nullptr, &close_write_ends_in_forked_child);
    existing_liveness_pipes = pipes;
    return pipes;
  }();
  return *instance;
}

void run_cleanup_helpers() {
  LivenessPipes* pipes = existing_liveness_pipes;
  if (pipes == nullptr) return;
  close_write_ends(*pipes);
  pollfd all_ended{pipes->owner_and_helpers.read_end.get(), POLLIN, 0};
  if (all_ended.fd < 0) return;
  // A crashing thread may be waiting for this one, and gives up unless it hears of progress.
  for (auto seconds = cleanup_time_limit.count(); seconds > 0 && poll(&all_ended, 1, 1000) == 0; --seconds)
    note_report_progress();
}

}  // namespace argosy::detail::platform
