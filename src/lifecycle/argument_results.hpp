// Keeps track of which tests of one argument have a result, and makes sure that each gets exactly one.
#pragma once

#include <atomic>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "context/arguments.hpp"
#include "lifecycle/run_state.hpp"
#include "plan/plan.hpp"

namespace argosy::detail {

/// Tests are identified by their indices in the class's definition. Every change holds the event bus, so a crash
/// handler never sees a result that is recorded here and not yet published.
class ArgumentResults {
 public:
  ArgumentResults(RunState& run, const ClassPlan& plan, SuppliedArgument& supplied);

  SuppliedArgument& argument;
  /// The tests that are selected for this argument.
  const TestLayout* layout;
  /// Has a value for each test that has a result, or that this process must treat as having one.
  std::vector<std::optional<Status>> statuses;
  /// The first test that failed, if the class has `.stop_on_failure()`. Otherwise it is `unlimited`.
  std::atomic<std::size_t> stopped_by = unlimited;
  /// Marks the tests that the current worker runs with their bodies left out, to make up for the teardowns that an
  /// expected crash has lost. It is empty if there are none.
  TestMask without_body;

  /// Narrows the layout. A worker calls this with the tests that its parent process has selected.
  void restrict_to(const TestMask& tests);

  [[nodiscard]] Subject subject() const;
  [[nodiscard]] Subject subject_of(std::size_t test) const;
  [[nodiscard]] bool has_all_results() const;
  /// Returns true once a test in that class has begun for this argument, which shows that the class's set-up has
  /// passed.
  [[nodiscard]] bool has_begun_tests(NestedIndex nested) const {
    return nested ? begun_nested_.contains(*nested) : has_begun_any_;
  }
  void note_begun(std::size_t test);
  [[nodiscard]] bool runs_without_body(std::size_t test) const { return !without_body.empty() && without_body[test]; }

  /// Returns what the expectations file or a `.known_failure()` says about the test for this argument, if anything.
  [[nodiscard]] std::optional<ExpectedResult> expectation_for(std::size_t test) const;

  /// Returns false if no test of the argument has earlier attempts. This takes no lock.
  [[nodiscard]] bool has_earlier_attempts() const { return has_earlier_attempts_; }
  /// Returns the outcome of the test's attempts so far. For a test that has passed in a retry, the outcome counts the
  /// attempts before that one and has no failures, so that running the test again repeats the attempt that passed.
  [[nodiscard]] Outcome earlier_attempts(std::size_t test) const;
  void set_earlier_attempts(std::size_t test, const Outcome& outcome);

  /// Publishes the result, unless the test already has one.
  void report(std::size_t test, const TestFinished& result);
  /// The same for a test that has ended in this process, whose failures are therefore in this process's own record.
  void report_own(std::size_t test, const Subject& subject, const Outcome& outcome);
  /// Reports that the test does not run, unless it already has a result. A disabled test gives its own reason instead
  /// of `cause`, and a test that has failed an attempt is reported as failed.
  void skip(std::size_t test, const SkipCause& cause, ThreadId thread);
  void skip_rest(const SkipCause& cause, ThreadId thread) { skip_within(std::nullopt, cause, thread); }
  /// Skips the tests of that class, and of the classes nested in it.
  void skip_within(NestedIndex nested, const SkipCause& cause, ThreadId thread);

  /// Returns false if each of `tests`, which are in start order, has a result or an obstacle or depends on one that
  /// has.
  [[nodiscard]] bool has_test_to_run(std::span<const std::size_t> tests) const;
  /// Skips each of `tests` for its own obstacle.
  void skip_for_obstacles(std::span<const std::size_t> tests, ThreadId thread);

  /// Returns the cause if it is known before any set-up that the test's author wants it skipped for this argument.
  [[nodiscard]] std::optional<SkipCause> skip_in_advance(std::size_t test) const;
  /// Returns what keeps the test from running, apart from a stop of the run. A prerequisite that has no result yet is
  /// not an obstacle.
  [[nodiscard]] std::optional<SkipCause> obstacle_for(std::size_t test) const;

 private:
  [[nodiscard]] std::optional<SkipCause> unmet_need(std::size_t test) const;
  [[nodiscard]] std::size_t failure_that_stops(std::size_t test) const;
  [[nodiscard]] std::optional<SkipCause> obstacle_among_prerequisites(std::size_t test) const;

  RunState* run_;
  const ClassPlan* plan_;
  TestLayout own_layout_;
  bool has_begun_any_ = false;
  std::set<std::size_t> begun_nested_;
  // For each nested class with `.stop_on_failure()`, the first test in it that failed.
  std::map<std::size_t, std::size_t> nested_stopped_by_;
  std::map<std::size_t, Outcome> earlier_attempts_;
  std::atomic<bool> has_earlier_attempts_ = false;
  // For each blocked test, the id of the failure at the root of its chain.
  std::map<std::size_t, std::string> blocked_by_;
  std::set<std::size_t> known_failures_;
};

/// Returns the subject of an argument. In a class with no supplier it is the subject of the class.
Subject subject_of_argument(const ClassDefinition& definition, const SuppliedArgument& argument);

/// Returns the cause for skipping a disabled test.
SkipCause disabled_cause(const ClassPlan& plan, std::size_t test);

}  // namespace argosy::detail
