// Turns the steps that died with their process, or would not end, into results. The caller holds the event bus.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "check/activity.hpp"
#include "platform/death.hpp"
#include "run/account.hpp"

namespace argosy::detail {

/// The one that the death is laid to: that of the dying thread, or else the only one. `death` is null where the process
/// left no word.
std::optional<Casualty> take_culprit(std::vector<Casualty>& casualties, const platform::Death* death);

/// Where a casualty stands in its class's account.
struct Standing {
  /// Null for the engine's steps.
  ClassAccount* account = nullptr;
  std::optional<std::size_t> argument;
  std::optional<std::size_t> test;

  Standing(ClassAccount* of_class, const Casualty& casualty);
};

class Aftermath {
 public:
  /// With `may_retry`, a test that has retries left gets no result yet.
  Aftermath(RunState& run, bool may_retry) : run_(&run), may_retry_(may_retry) {}

  /// Fails the step. An argument whose own step it is loses its other tests. Returns the cause for what else is lost.
  Blockage blame(const Standing& standing, Casualty casualty, Failure::Kind kind, std::string message);

  /// For a step that only ran beside the death: what it had failed with by then still counts.
  void excuse(const Standing& standing, Casualty casualty);

  /// A test that has its result was run again for those that depend on it, which counts as a part of their set-up.
  Blockage fail_a_repeated_prerequisite(const Subject& test, std::vector<Failure> failures, const Timing& timing,
                                        const Output& output);

  /// A failure of the run itself.
  Blockage blame_the_run(Failure::Kind kind, std::string message, const OutputText& output);

  /// Says which teardowns will never run.
  void warn_of(const std::vector<std::string>& lost_teardowns);

 private:
  Blockage fail(const Standing& standing, Casualty& casualty);
  void end_step(Casualty& casualty, Status status);

  RunState* run_;
  bool may_retry_;
};

/// The ids of the teardowns that must wait for the casualty's step, as far as `process` owes them.
std::vector<std::string> teardowns_above(RunState& run, std::size_t process, const Standing& standing,
                                         const Casualty& casualty);

/// The AfterEach that the casualty's test is owed, if any.
std::optional<std::string> owed_after_each(const Standing& standing, const Casualty& casualty);

}  // namespace argosy::detail
