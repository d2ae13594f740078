// Turns a crash or a stuck step into results. This is the only code that does so, for every kind of process.
//
// How a crash is handled, from the signal to the report:
//
//   without workers                                 in a worker
//   ---------------                                 -----------
//   The signal handler notes which scope the        The signal handler notes the same, writes it to a file that
//   thread works for, wakes the watchdog, and       the parent process shares, and lets the process die.
//   waits. The watchdog takes the event bus.        The parent sees the worker end.
//                    |                                               |
//   InProcessCrashHandler reads the running         WorkerHandle has followed the running steps through the
//   steps from the scopes.                          worker's messages.
//                    |                                               |
//                    +--> ProcessRecord::describe() adds the failures that were not yet reported <--+
//                                                    |
//                         take_culprit() chooses the scope to blame              (results/process_end.hpp)
//                                                    |
//                         CrashRecorder publishes the results of the culprit and of the bystanders,
//                         and the teardowns that were lost
//                    |                                               |
//   All other tests are blocked, decide() gives     ClassDispatch hands the tests that have no result to a new
//   the verdict, and the process ends.              worker.
//
// A bystander is a step that was running when another one crashed. It keeps the failures that it already had. If it has
// none, it gets no result here. A death test's process goes through the same steps up to take_culprit(), and what is
// found there becomes part of the death test's outcome.
//
// If an expectations file expects the crash or the stuck step, the test becomes a known failure, and nothing fails. The
// lost teardowns would then fail the run, so ClassDispatch lets a new worker make up for them. A bystander that is
// expected to fail, and has only failed as expected so far, runs again like one that has not failed.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "lifecycle/class_results.hpp"
#include "results/process_record.hpp"

namespace argosy::detail {

/// Says which entry of a class's results an unfinished scope belongs to.
struct ResultPosition {
  /// It is null for a step of the run itself.
  ClassResults* results = nullptr;
  std::optional<std::size_t> argument;
  std::optional<std::size_t> test;
  /// The nested class whose own step it is. It has no value for a test.
  NestedIndex nested;

  ResultPosition(ClassResults* of_class, const UnfinishedScope& scope);
  /// Returns the argument's results, or null if the scope has no argument or that argument owes no more results.
  [[nodiscard]] ArgumentResults* open_argument() const;
};

/// What a crash or a stuck step means for the work that remains.
struct CrashEffects {
  /// The cause for the tests that cannot run because of it.
  SkipCause cause;
  /// The id of the culprit. It is empty if no culprit was found.
  std::string culprit;
  /// True if the culprit is a test that will get another attempt.
  bool is_retried = false;
  /// True if a test has used up an attempt or got its result. A new worker then has less to do than the last one.
  bool made_progress = false;
  /// It has a value if a step of the class itself failed, so that no more of its arguments may start.
  std::optional<SkipCause> class_blocked_by{};
  /// True if the engine_start step failed, so that no new worker should be started.
  bool blocks_run = false;
  /// The index of the argument that the culprit belongs to, if it belongs to one.
  std::optional<std::size_t> culprit_argument{};
  /// True if the crash has no culprit, and the caller is to find one.
  bool is_unexplained = false;
  /// True if a test was expected to end the process in this way.
  bool is_expected = false;
  /// The known failures that a new worker must run again without their bodies, because teardowns were lost with them.
  std::vector<ResultPosition> tests_to_make_up{};
  /// The teardowns that the process still owed at its end.
  std::vector<Teardown> lost_teardowns{};
};

/// The caller of every member must hold the event bus's lock.
class CrashRecorder {
 public:
  /// Returns the results of the class with the given name, or null.
  using FindClass = std::function<ClassResults*(std::string_view name)>;

  /// `has_next_process` says that a new worker will run what remains, so a test that has retries left gets no result.
  CrashRecorder(RunState& run, FindClass find_class, bool has_next_process)
      : run_(&run), find_class_(std::move(find_class)), has_next_process_(has_next_process) {}

  /// Fails a step that is past its time limit and does not end. Its process goes on to tear down what it can. The step
  /// must already have its failures, and `owed` must be the teardowns that the process owes.
  CrashEffects record_stuck_step(UnfinishedScope step, std::string message, const std::vector<Teardown>& owed);

  /// Reports all that a lost process leaves unreported. If `end.crash` is empty, `known_cause` is what ended the
  /// process.
  ///
  /// If the crash has no culprit, it is a failure of the run. The exception is that `unexplained` is not null: the
  /// failure and its output are then stored there, so that the caller can run the suspects again one at a time.
  CrashEffects record_end(ProcessEnd end, const SkipCause& known_cause, Outcome* unexplained = nullptr);

 private:
  [[nodiscard]] ResultPosition position_of(const UnfinishedScope& scope) const;
  [[nodiscard]] std::optional<std::string> owed_after_each(const UnfinishedScope& scope) const;
  [[nodiscard]] std::string advice() const;
  void record_culprit(UnfinishedScope culprit, Failure failure, CrashEffects& effects);
  void record_bystander(const UnfinishedScope& scope, CrashEffects& effects);
  std::optional<SkipCause> record_failures(const UnfinishedScope& scope, const ResultPosition& position,
                                           bool is_culprit, CrashEffects& effects);
  void record_attempt(const UnfinishedScope& scope, const ResultPosition& position, bool is_culprit, Outcome outcome);
  static void block_below(const ResultPosition& position, const SkipCause& cause, CrashEffects& effects);

  RunState* run_;
  FindClass find_class_;
  bool has_next_process_;
  // The AfterEach hooks of the stuck tests, which are named again when the process ends.
  std::vector<std::string> lost_after_each_;
  // If the destructor of a shared fixture is stuck, the cause for the step that it has paused.
  std::optional<SkipCause> stuck_destructor_;
  // True once a test has crashed or got stuck as expected. A stuck step is recorded before its process ends.
  bool has_expected_culprit_ = false;
  // The tests that this recorder has reported as known failures.
  std::vector<ResultPosition> known_failures_;
};

/// Reports that a test which had passed did not pass when it was run again for the tests that depend on it. That run is
/// part of their set-up, so the failure goes under the argument's BeforeAll. Returns the cause for blocking them.
/// `is_without_body` says that the test was run again only to make up for lost teardowns.
/// If the set-up of a nested class is the cause, `nested_class` names it, and the failure goes to its BEFORE_ALL.
SkipCause report_failed_repetition(RunState& run, const Subject& test, Outcome outcome, bool is_without_body = false,
                                   std::string_view nested_class = {});

}  // namespace argosy::detail
