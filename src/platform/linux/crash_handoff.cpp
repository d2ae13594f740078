#include "platform/crash_handoff.hpp"

#include <poll.h>

#include <atomic>
#include <utility>

#include "platform/wakeup.hpp"

namespace argosy::detail::platform {
namespace {

std::atomic<const Crash*> published_crash = nullptr;
std::atomic<unsigned> report_progress = 0;
std::atomic<bool> reports_finished = false;
std::atomic<bool> should_resume = false;

// This sleeps with poll() and looks at the flag in between, because a condition variable is not safe in a handler.
bool await_flag_while_reports_advance(const std::atomic<bool>& flag, int max_idle_ms) {
  constexpr int pause_ms = 5;
  unsigned seen = report_progress;
  for (int idle_ms = 0; idle_ms < max_idle_ms && !flag; idle_ms += pause_ms) {
    poll(nullptr, 0, pause_ms);
    if (const unsigned progress = report_progress; std::exchange(seen, progress) != progress) idle_ms = 0;
  }
  return flag;
}

}  // namespace

void publish_crash(const Crash& crash) {
  published_crash = &crash;
  signal_wakeup().notify();
}

bool await_reports() { return await_flag_while_reports_advance(reports_finished, 5000); }

void await_need_to_resume() {
  await_flag_while_reports_advance(should_resume, 2000);
  should_resume = true;
}

void let_crashed_thread_resume() {
  if (const Crash* crash = published_crash; crash != nullptr && crash->can_resume) should_resume = true;
}

bool crashed_thread_resumes() { return should_resume; }

const Crash* crash_awaiting_reports() { return published_crash; }

void note_report_progress() { report_progress.fetch_add(1, std::memory_order_relaxed); }

void note_reports_finished() { reports_finished = true; }

}  // namespace argosy::detail::platform
