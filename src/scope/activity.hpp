// What a scope is doing, for those who look at it from outside: the time limits, and whoever reports a crash.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <string_view>
#include <vector>

#include "events/events.hpp"
#include "platform/frames.hpp"
#include "scope/kept_output.hpp"

namespace argosy {
class Context;
class TestContext;
}  // namespace argosy

namespace argosy::detail {

/// Tells an open scope from the others of its process. 0 is none.
using ScopeKey = std::uintptr_t;

using Clock = std::chrono::steady_clock;

/// The plain members are set before the scope runs.
struct Activity {
  enum class Limit : unsigned char { none, ticking, written_off };

  /// The scope's own.
  const Context* context = nullptr;
  TestContext* test = nullptr;
  std::size_t attempt = 1;
  /// With no duration.
  Timing timing;
  platform::ThreadHandle thread{};
  std::chrono::nanoseconds limit{};

  std::atomic<Step> step = Step::engine_start;
  std::atomic<Limit> limit_state = Limit::none;
  std::atomic<Clock::time_point> deadline{};
  /// Whether the step has learnt that the run is interrupted, and so may have left its work undone.
  std::atomic<bool> cut_short = false;

  /// Whether the step has been over its limit for longer than `grace`. Never under a debugger.
  [[nodiscard]] bool is_overdue(std::chrono::nanoseconds grace = {}) const;
};

/// Whether a limit has been passed under a debugger. They all stay off from then on.
bool limits_were_lifted();
/// For a worker whose runner is under a debugger.
void lift_limits();

/// A scope that was running when its process died or gave it up.
struct StepSnapshot {
  ScopeKey scope = 0;
  OwnedSubject subject;
  bool is_test = false;
  Step step = Step::test;
  std::size_t attempt = 1;
  Timing timing;
  /// Of the test's finished steps.
  std::vector<Failure> settled;
  /// Of the running step. They might still have been forgiven.
  std::vector<Failure> unsettled;
  OutputText output;

  /// The test's, or the hook's.
  [[nodiscard]] std::string id() const { return is_test ? id_of(subject.view()) : hook_id(subject.view(), step); }
};

/// Is told of each failure and each printed byte at once, since a worker may not live to the end of the step.
class Witness {
 public:
  virtual ~Witness() = default;
  virtual void recorded(ScopeKey scope, const Failure& failure) = 0;
  /// `from_pipe` is false for the C++ streams.
  virtual void printed(ScopeKey scope, platform::Stream stream, std::string_view bytes, bool from_pipe) = 0;
};

/// Null for none. No scope may be running.
void set_witness(Witness* witness);

/// Whether the step of this thread, or else that of `asked`, should end early.
bool step_should_stop(const Context* asked);

}  // namespace argosy::detail
