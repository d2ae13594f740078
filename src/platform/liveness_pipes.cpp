#include "platform/liveness_pipes.hpp"

#include <poll.h>
#include <pthread.h>

#include <cstdlib>

#include "platform/crash.hpp"
#include "platform/worker_channel.hpp"

namespace argosy::detail::platform {
namespace {

std::atomic<LivenessPipes*> lines_in_use = nullptr;
constinit thread_local bool keeps_them = false;

void let_go() {
  LivenessPipes* lines = lines_in_use;
  if (lines == nullptr || keeps_them) return;
  for (Pipe* pipe : {&lines->owner, &lines->users, &lines->everyone}) pipe->into = Descriptor();
}

}  // namespace

const LivenessPipes& liveness_pipes() {
  static const LivenessPipes* const instance = [] {
    auto* lines = new LivenessPipes;
    if (ParentChannel* runner = ParentChannel::get()) {
      lines->everyone.from = Descriptor();
      lines->everyone.into = runner->claim_liveness_pipe();
    }
    pthread_atfork(nullptr, nullptr, &let_go);
    return lines_in_use = lines;
  }();
  return *instance;
}

pid_t fork_with_liveness_pipes() {
  keeps_them = true;
  const pid_t id = fork();
  keeps_them = false;
  return id;
}

void release_helpers() {
  const LivenessPipes* lines = lines_in_use;
  if (lines == nullptr) return;
  let_go();
  pollfd ended{lines->everyone.from.get(), POLLIN, 0};
  for (auto left = helpers_patience.count(); left > 0 && ended.fd >= 0 && poll(&ended, 1, 1000) == 0; --left)
    note_report_progress();
}

bool may_leave_process_group() { return std::getenv("TEST_SRCDIR") == nullptr && std::getenv("BAZEL_TEST") == nullptr; }

}  // namespace argosy::detail::platform
