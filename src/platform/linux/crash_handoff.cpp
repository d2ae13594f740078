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

}  // namespace

// This sleeps with poll() and looks at the flag in between, because a condition variable is not safe in a handler.
bool await_reports(const Crash& crash) {
  constexpr int pause_ms = 5;
  constexpr int max_idle_pauses = 1000;
  published_crash = &crash;
  signal_wakeup().notify();
  unsigned seen = report_progress;
  for (int idle = 0; idle < max_idle_pauses && !reports_finished; ++idle) {
    poll(nullptr, 0, pause_ms);
    if (const unsigned progress = report_progress; std::exchange(seen, progress) != progress) idle = 0;
  }
  return reports_finished;
}

const Crash* crash_awaiting_reports() { return published_crash; }

void note_report_progress() { report_progress.fetch_add(1, std::memory_order_relaxed); }

void note_reports_finished() { reports_finished = true; }

}  // namespace argosy::detail::platform
