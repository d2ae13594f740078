// Hands out the arguments of one class to workers, and takes them back from a worker that dies. It only makes decisions
// and knows nothing about processes, so a unit test can drive it.
//
// After an expected crash, an argument stays open until its make-up tests have run: see make_up_tests.hpp.
#pragma once

#include <deque>
#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "platform/exit_status.hpp"
#include "recovery/crash_recorder.hpp"
#include "workers/parent/make_up_tests.hpp"
#include "workers/protocol.hpp"

namespace argosy::detail {

/// One class in one worker, from the class's construction to its end.
struct ClassSession {
  /// Identifies the session to the LockBroker.
  std::size_t serial = 0;
  /// The worker's main thread, as reports number it.
  ThreadId thread = 0;
  std::chrono::nanoseconds start{};
  /// The arguments of the latest batch.
  std::vector<std::size_t> batch{};
  bool has_asked_for_batch = false;
  /// True if the latest batch runs the suspects of an unexplained crash, one step at a time.
  bool is_probing = false;
};

/// A worker died while several steps were running, and nothing says which of them was the cause.
struct UnexplainedCrash {
  /// The failure and the output to report, if no suspect repeats the crash when it runs alone.
  Outcome outcome;
  platform::ExitStatus status;
  std::vector<UnfinishedScope> suspects;
};

/// The caller of every member must hold the event bus.
class ClassDispatch {
 public:
  ClassDispatch(RunState& run, ClassResults& class_results) : results(class_results), run_(&run) {}

  ClassResults& results;

  /// Returns true if another session would have something to do.
  [[nodiscard]] bool wants_a_worker() const;
  [[nodiscard]] bool is_open() const { return sessions_ > 0; }
  /// Returns true if the class has no session and nothing left to hand out.
  [[nodiscard]] bool is_done() const { return sessions_ == 0 && !has_work_left(); }

  /// Begins a session, and completes the assignment that will be sent to its worker.
  void begin(ClassSession& session, Assignment& assignment);
  /// Takes the names that a worker's supplier returned. If they differ from an earlier worker's, the class fails.
  void take_names(const ClassSession& session, Supplied supplied);
  /// Returns the next arguments for the session, which are none if `is_stopped` is true.
  ArgumentBatch next_batch(ClassSession& session, bool is_stopped);
  void take_result(const TestFinished& result);
  /// Takes a worker's message that a step of the class has failed or skipped.
  void take_class_skip(ClassSession& session, const SkipCause& cause);
  /// Takes a worker's message that a set-up step of an argument has skipped.
  void take_argument_skip(const ArgumentSkipped& message);
  /// Skips all that the session has left undone, and all that no worker has been given.
  void block(ClassSession& session, const SkipCause& cause);
  /// Ends a session. What it has left undone is handed out again.
  void end(ClassSession& session);

  /// Takes note of a crash or a stuck step in the session, after the CrashRecorder has reported it.
  void note_effects(ClassSession& session, const CrashEffects& effects);
  /// Schedules the suspects' arguments to run again, one step at a time.
  void note_unexplained(UnexplainedCrash crash);
  /// Drops an unexplained crash if this one, which has a culprit, repeats it.
  void explain(const ClassSession& session, const CrashEffects& effects, const platform::ExitStatus& status);
  /// Remembers which latches of a lost worker cannot open in the next one.
  void note_latches(const std::vector<LatchInUse>& latches, bool culprit_is_retried);

  /// Reports each crash that is still unexplained as a failure of the run.
  void report_unexplained();
  /// Ends the class. If the run has stopped, the tests that have no result are skipped for `cause`.
  void finish(const SkipCause& cause);

 private:
  [[nodiscard]] bool has_work_left() const { return results.knows_arguments() ? !pending_.empty() : !is_blocked_; }
  [[nodiscard]] bool has_passed_set_up();
  [[nodiscard]] std::size_t most_sessions() const;
  [[nodiscard]] std::size_t batch_size(const ClassSession& session) const;
  [[nodiscard]] AssignedArgument assign(std::size_t argument);
  [[nodiscard]] std::string difference_from(std::vector<std::string> names) const;
  void take_back(ClassSession& session);
  void skip_pending(const SkipCause& cause);
  void take_repeated_result(std::size_t argument, std::size_t test, const TestFinished& result);
  SkipCause true_cause_of_skip(std::size_t argument, std::size_t test, const TestFinished& result);
  SkipCause report_skipped_repetition(const Subject& scope, Step step, std::string_view reason);

  RunState* run_;
  // The arguments that no session has, in start order.
  std::deque<std::size_t> pending_;
  std::unordered_map<std::string_view, std::size_t> arguments_by_name_;
  std::unordered_map<std::string_view, std::size_t> tests_by_name_;
  std::optional<std::uint64_t> names_digest_;
  bool is_blocked_ = false;
  // True under --fork-per argument, unless the arguments are named by their positions.
  bool spreads_arguments_ = false;
  bool has_lost_a_worker_ = false;
  std::size_t sessions_ = 0;
  std::size_t sessions_setting_up_ = 0;
  // How many sessions in a row have been lost without any test getting further.
  std::size_t sessions_without_progress_ = 0;
  // The arguments that an earlier session began and did not finish.
  std::set<std::size_t> resumed_;
  // For a resumed argument, the failure of its repeated set-up or of a repeated prerequisite.
  std::map<std::size_t, SkipCause> failed_repetitions_;
  // For a resumed argument, the latest set-up step that has skipped.
  std::map<std::size_t, ArgumentSkipped> skipped_set_ups_;
  std::set<std::size_t> suspect_arguments_;
  std::vector<UnexplainedCrash> unexplained_;
  std::set<std::string> broken_latches_;
  MakeUpTests make_up_tests_{results};
};

}  // namespace argosy::detail
