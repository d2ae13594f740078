// Turns the steps that died with their process, or would not end, into results. The caller holds the event bus.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lifecycle/class_results.hpp"
#include "platform/crash.hpp"
#include "scope/activity.hpp"

namespace argosy::detail {

/// The one that the death is laid to: that of the dying thread, or else the only one. `death` is null where the process
/// left no word.
std::optional<StepSnapshot> take_culprit(std::vector<StepSnapshot>& snapshots, const platform::Crash* death);

/// Where a snapshot stands in its class's results.
struct ResultPosition {
  /// Null for the engine's steps.
  ClassResults* results = nullptr;
  std::optional<std::size_t> argument;
  std::optional<std::size_t> test;

  ResultPosition(ClassResults* of_class, const StepSnapshot& snapshot);
};

class CrashRecorder {
 public:
  /// With `may_retry`, a test that has retries left gets no result yet.
  CrashRecorder(RunState& run, bool may_retry) : run_(&run), may_retry_(may_retry) {}

  /// Fails the step. An argument whose own step it is loses its other tests. Returns the cause for what else is lost.
  SkipCause blame(const ResultPosition& position, StepSnapshot snapshot, Failure::Kind kind, std::string message);

  /// For a step that only ran beside the death: what it had failed with by then still counts.
  void excuse(const ResultPosition& position, StepSnapshot snapshot);

  /// A test that has its result was run again for those that depend on it, which counts as a part of their set-up.
  SkipCause fail_a_repeated_prerequisite(const Subject& test, std::vector<Failure> failures, const Timing& timing,
                                         const Output& output);

  /// A failure of the run itself.
  SkipCause blame_the_run(Failure::Kind kind, std::string message, const OutputText& output);

  /// Says which teardowns will never run.
  void warn_of(const std::vector<std::string>& lost_teardowns);

 private:
  SkipCause fail(const ResultPosition& position, StepSnapshot& snapshot);
  void end_step(StepSnapshot& snapshot, Status status);

  RunState* run_;
  bool may_retry_;
};

/// The ids of the teardowns that must wait for the snapshot's step, as far as `process` owes them.
std::vector<std::string> teardowns_above(RunState& run, std::size_t process, const ResultPosition& position,
                                         const StepSnapshot& snapshot);

/// The AfterEach that the snapshot's test is owed, if any.
std::optional<std::string> owed_after_each(const ResultPosition& position, const StepSnapshot& snapshot);

}  // namespace argosy::detail
