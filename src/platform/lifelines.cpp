#include "platform/lifelines.hpp"

#include <poll.h>
#include <pthread.h>

#include <cstdlib>

#include "platform/death.hpp"
#include "platform/worker_line.hpp"

namespace argosy::detail::platform {
namespace {

std::atomic<Lifelines*> lines_in_use = nullptr;
constinit thread_local bool keeps_them = false;

void let_go() {
  Lifelines* lines = lines_in_use;
  if (lines == nullptr || keeps_them) return;
  for (Pipe* pipe : {&lines->owner, &lines->users, &lines->everyone}) pipe->into = Descriptor();
}

}  // namespace

const Lifelines& lifelines() {
  static const Lifelines* const instance = [] {
    auto* lines = new Lifelines;
    if (RunnerLine* runner = RunnerLine::get()) {
      lines->everyone.from = Descriptor();
      lines->everyone.into = runner->claim_lifeline();
    }
    pthread_atfork(nullptr, nullptr, &let_go);
    return lines_in_use = lines;
  }();
  return *instance;
}

pid_t fork_with_lifelines() {
  keeps_them = true;
  const pid_t id = fork();
  keeps_them = false;
  return id;
}

void release_helpers() {
  const Lifelines* lines = lines_in_use;
  if (lines == nullptr) return;
  let_go();
  pollfd ended{lines->everyone.from.get(), POLLIN, 0};
  for (auto left = helpers_patience.count(); left > 0 && ended.fd >= 0 && poll(&ended, 1, 1000) == 0; --left)
    note_rescue_progress();
}

bool may_leave_process_group() { return std::getenv("TEST_SRCDIR") == nullptr && std::getenv("BAZEL_TEST") == nullptr; }

}  // namespace argosy::detail::platform
