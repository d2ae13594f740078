// Describes a process that ended in the middle of its work, and decides who is to blame. The same description serves a
// crash without workers, the death of a worker, and the process of a death test.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "platform/crash_owner.hpp"
#include "results/notes.hpp"

namespace argosy::detail {

/// A scope that had a running step, or failures that were not yet reported, when its process was lost.
struct UnfinishedScope {
  enum class State : unsigned char {
    /// The scope had no running step.
    idle,
    running,
    /// The step's thread was running the destructor of a shared fixture.
    paused
  };

  ScopeKey key = 0;
  OwnedSubject subject;
  bool is_test = false;
  State state = State::idle;
  /// The running step. For an idle scope, the step under which its failures are reported.
  Step step = Step::engine_end;
  std::size_t attempt = 1;
  Timing timing;
  /// The step's time limit, if the step had already passed it.
  std::optional<std::chrono::nanoseconds> passed_limit;
  /// True inside the body of a test, unless that is making a shared fixture. Only there can a crash be expected.
  bool in_body = false;
  /// If the step is the destructor of a shared fixture, describes that fixture.
  std::string fixture;
  OutputText output;

  /// The failures of the scope's finished steps, including those of a test's earlier attempts.
  std::vector<Failure> judged;
  /// The failures since the scope's last step ended.
  std::vector<Failure> unjudged;
  /// True if a shared fixture has broken while this scope was making it.
  bool fixture_failed = false;

  /// Returns an idle scope that has no failures yet.
  static UnfinishedScope idle(const ScopeName& name, Step step, std::size_t attempt);

  [[nodiscard]] std::string id() const { return result_id(subject.view(), is_test, step); }
  /// Adds the crash or the time-out that ends the scope.
  void add_final_failure(Failure failure);
  /// Returns the failures that the scope is reported with, including a time limit that its step has passed.
  /// `should_fail` says that the scope is a test with `.should_fail()`; the failures that its body is expected to have
  /// are then left out.
  [[nodiscard]] std::vector<Failure> failures_to_report(bool should_fail) const;
};

/// A keyed latch that a test of a lost process had asked for.
struct LatchInUse {
  std::string name;
  /// True if one of the tests that asked for it has finished, and so will not ask again in another process.
  bool has_finished_user = false;
};

/// All that is known about a process at the moment when it was lost.
struct ProcessEnd {
  /// Why the process ended. It is empty if the reason is already on record, as after a stuck step.
  std::optional<Failure> crash;
  platform::CrashOwner owner;
  /// False for a worker that ended before it was ready or after its last test. It cannot have lost a teardown.
  bool was_running_tests = true;
  /// True if a step that was reported as stuck was still running. Such a step is not in `scopes`.
  bool had_stuck_step = false;
  /// True if a child that a test forked had failed a check, and no step had collected that failure yet.
  bool forked_child_failed = false;
  std::vector<UnfinishedScope> scopes;
  /// The teardowns that the process still owed.
  std::vector<Teardown> teardowns;
  std::vector<LatchInUse> latches;
  /// Output that belongs to no single step.
  OutputText loose_output;
};

/// Finds the scope that is to blame for `end.crash`, which must be set, and takes it out of `end.scopes`. The culprit
/// may be the run itself. Lines that say how the owner is known are added to `end.crash`.
///
/// If the crashing thread's owner is known, that owner is the culprit. Otherwise the only running step is. Returns no
/// value if the owner is unknown and several steps were running.
std::optional<UnfinishedScope> take_culprit(ProcessEnd& end);

/// Returns the failure that stands for ProcessEnd::forked_child_failed.
Failure forked_child_failure();

/// Returns the failure of a step that passed its time limit.
Failure timeout_failure(std::chrono::nanoseconds limit);

}  // namespace argosy::detail
