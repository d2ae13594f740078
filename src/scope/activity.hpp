// Describes what a scope is doing, for the threads that watch it from outside: the watchdog, which enforces time
// limits, and the crash handler.
#pragma once

#include <atomic>
#include <chrono>

#include "events/events.hpp"
#include "platform/threads.hpp"

namespace argosy {
class Context;
class TestContext;
}  // namespace argosy

namespace argosy::detail {

using Clock = std::chrono::steady_clock;

/// The members that are not atomic are set before the scope's step starts to run.
struct Activity {
  enum class Timer : unsigned char { off, running, stuck };

  /// The scope's own context.
  const Context* context = nullptr;
  /// The same context if the scope is a test, and otherwise null.
  TestContext* test = nullptr;
  std::size_t attempt = 1;
  /// The start and the thread of the test, or of the running hook. The duration is 0.
  Timing timing;
  platform::ThreadHandle thread{};
  /// False if the step runs on a thread that the user started.
  bool is_on_pool_thread = true;
  /// The time limit of each step, or 0 for none.
  std::chrono::nanoseconds limit{};

  /// The step that is running, or that ran last.
  std::atomic<Step> step = Step::engine_start;
  /// The step that will report a failure which arrives while the scope is between two steps.
  std::atomic<Step> next_teardown = Step::destroy;
  std::atomic<Timer> timer = Timer::off;
  std::atomic<Clock::time_point> deadline{};
  /// The time at which the step was paused, or the clock's epoch if it is not paused. Paused time does not count.
  std::atomic<Clock::time_point> paused_at{};
  /// True once the step has been told that the run is interrupted, because it may then have left work undone.
  std::atomic<bool> cut_short = false;
  /// True inside the body of a test. The process of a death test sets it only for that test.
  std::atomic<bool> is_in_body = false;

  [[nodiscard]] bool is_paused() const { return paused_at.load() != Clock::time_point(); }
  /// Returns true if the step has been past its limit for longer than `grace`. Under a debugger it is always false.
  [[nodiscard]] bool is_overdue(std::chrono::nanoseconds grace = {}) const;
};

/// Returns true if time limits are off, which they are from the moment a step passes its limit under a debugger.
bool limits_were_lifted();
/// Turns time limits off, for a worker whose parent process is under a debugger.
void lift_limits();

/// Returns true if the step of the calling thread should end early. If the thread has no scope, the answer is for the
/// step whose context is `asked`.
bool step_should_stop(const Context* asked);

}  // namespace argosy::detail
