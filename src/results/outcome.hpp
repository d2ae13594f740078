// What came of a step or a test, and the rules for forgiving its failures.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "events/events.hpp"

namespace argosy::detail {

/// A step keeps this many failures, and only counts the rest.
inline constexpr std::size_t max_failures_per_step = 100;

/// Why a test did not run, or did not run to its end.
struct SkipCause {
  std::string reason;
  /// The id of the failure that blocked the test. It is empty if the test's author chose to skip it.
  std::string blocked_by{};
  /// True if the cause is that the run is stopping, and not anything about the test or its class.
  bool is_stop = false;
  /// If a hook skipped the test, which hook that was.
  Step hook = Step::prepare;

  static SkipCause failure_of(const std::string& id) { return {id + " failed", id}; }
};

/// What came of one step, of all steps of an attempt, or of all attempts of a test. This is the only type between the
/// end of a step and the event that reports it.
struct Outcome {
  std::vector<Failure> failures;
  std::optional<SkipCause> skip;
  Timing timing;
  OutputText output;
  /// For a test, the number of attempts so far.
  std::size_t attempts = 0;
  /// True if the failures all come from earlier attempts, and the last attempt has made up for them.
  bool passed_on_retry = false;
  /// For a known failure, why it fails. The failures are then the expected ones.
  std::string known{};
  /// What the last attempt gave to CHECK_AGREES.
  std::vector<AgreedValue> agreed_values{};

  /// A failure outranks a skip, so SKIP never takes back a failed check.
  [[nodiscard]] Status status() const {
    if (!known.empty()) return Status::skipped;
    if (!failures.empty()) return passed_on_retry ? Status::flaky : Status::failed;
    return skip ? Status::skipped : Status::passed;
  }
  [[nodiscard]] bool failed() const { return status() == Status::failed; }
  [[nodiscard]] bool passed() const { return status() == Status::passed; }

  /// Adds the failures and the output of a teardown. A skip in a teardown only ends that hook, so it is dropped.
  void add_teardown(Outcome teardown);
  /// Adds the next attempt of a test. An attempt that skips does not make up for earlier failures.
  void add_attempt(Outcome attempt);
};

/// Returns true if a test with this outcome should run again, given that it may have `retries` retries in all.
bool may_retry(const Outcome& outcome, std::size_t retries);

/// Removes the failures that an interceptor may forgive.
void forgive(Outcome& outcome);

/// Returns true for a failure that `.should_fail()` accepts: a failed check or an exception in the test's own code.
bool is_expected_by_should_fail(const Failure& failure);

/// Applies `.should_fail()` to the outcome of a test's body. `fixture_failed` says that a shared fixture broke while
/// the body made it. The failures may then be the fixture's, so none of them is accepted.
void apply_should_fail(Outcome& body, bool fixture_failed);

/// Returns true if a step that already has the failures `kept` should keep `next` too, and not only count it. Beyond
/// the limit it keeps the first failure that is harder to forgive than the last one kept, or forgiveness would hide it.
bool should_keep(const std::vector<Failure>& kept, const Failure& next);

/// Returns the entry that stands for `count` failures that were not kept.
Failure omitted_failures(std::size_t count);

/// Replaces the failures that should_keep() rejects with one entry that counts them.
void limit_failures(std::vector<Failure>& failures);

/// Returns the event that reports a test's outcome. It points into `subject` and `outcome`.
TestFinished test_event(const Subject& subject, const Outcome& outcome);

/// Returns the event that reports a hook's failures. It points into `subject` and `outcome`.
HookFailed hook_event(const Subject& subject, Step step, const Outcome& outcome);

/// Returns a failure that has no place in the source, and that nothing can forgive.
Failure unforgivable_failure(Failure::Kind kind, std::string message, Step step = Step::engine_end);

/// Returns an outcome with one failure.
Outcome failed_outcome(Failure failure);

}  // namespace argosy::detail
