// Everything that a run tells its reporters, as plain values. Views and spans last only as long as the call.
// Later releases may add kinds of events, members and enumerators.
#pragma once

#include <argosy/detail/compiler.hpp>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>

namespace argosy {

/// The phases of the lifecycle.
enum class Step : unsigned char {
  engine_start,
  construct,
  prepare,
  argument_supplier,
  lock_provider,
  before_all,
  before_each,
  test,
  after_each,
  after_all,
  conclude,
  destroy,
  engine_end
};

/// Only a test can be flaky.
enum class Status : unsigned char { passed, failed, skipped, flaky };

/// As the enumerator is spelled.
[[nodiscard]] ARGOSY_DETAIL_API std::string_view name_of(Step step);
/// As the enumerator is spelled.
[[nodiscard]] ARGOSY_DETAIL_API std::string_view name_of(Status status);

/// A place in the source.
struct Location {
  /// Empty where the place is not known.
  std::string file;
  int line = 0;
};

/// A class, an argument or a test, by its names without escapes. A TEST_CASE has a class name alone, and the run none.
struct Subject {
  std::string_view class_name;
  std::optional<std::string_view> test;
  std::optional<std::string_view> argument;
};

/// `Class/test/argument`, with escapes. An argument's has `*` for the test, so each id is a pattern for its subject.
[[nodiscard]] ARGOSY_DETAIL_API std::string id_of(const Subject& subject);
/// `Class/(before_all)/argument`, or `(run)`.
[[nodiscard]] ARGOSY_DETAIL_API std::string hook_id(const Subject& subject, Step step);

/// One thing that went wrong.
struct Failure {
  /// `framework` is a request that Argosy could not meet. `unowned` came from a thread that was bound to no scope.
  /// `crash` is any end of the process.
  enum class Kind : unsigned char { check, exception, framework, unowned, timeout, crash };

  Kind kind = Kind::check;
  Location where;
  /// A headline, and below it the details.
  std::string message;
  /// `engine_end` for one that belongs to no step.
  Step step = Step::engine_end;
  /// From 1.
  std::size_t attempt = 1;
};

/// When and where something ran. Times count from the start of the run, and threads from 1, the main one. Those of
/// worker n count from 1000 n + 1.
struct Timing {
  std::chrono::nanoseconds start{};
  std::chrono::nanoseconds duration{};
  std::size_t thread = 1;
};

/// What was printed, as valid UTF-8. A long text has lost its middle.
struct Output {
  std::string_view out;
  std::string_view err;

  [[nodiscard]] bool empty() const { return out.empty() && err.empty(); }
};

/// The counts of a run.
struct Totals {
  /// Flaky tests among them.
  std::size_t passed = 0;
  /// Failed hooks among them.
  std::size_t failed = 0;
  std::size_t skipped = 0;
  std::size_t flaky = 0;
};

/// The first event.
struct RunStarted {
  /// The program's file name.
  std::string_view program;
  /// The program and the flags that a rerun needs, ready for a shell.
  std::string_view command;
  /// Since the Unix epoch.
  std::chrono::milliseconds started_at{};
  /// Set where the order or the pauses are random.
  std::optional<std::uint64_t> seed;
  /// From 1, of so many. Both are 0 where the run is whole.
  std::size_t shard = 0;
  std::size_t shards = 0;
};

/// One of several passes of --repeat begins.
struct PassStarted {
  std::size_t pass = 1;
  std::size_t passes = 1;
};

/// So many more results are to come. A class with a supplier counts as one argument until that has run.
struct TestsExpected {
  /// Negative where a class turns out to have fewer.
  std::ptrdiff_t count = 0;
};

/// A step begins. Without an interceptor, a step that has nothing to do has no events.
struct StepStarted {
  Subject subject;
  Step step = Step::test;
  /// With no duration.
  Timing timing;
};

/// A step has ended.
struct StepFinished {
  Subject subject;
  Step step = Step::test;
  Status status = Status::passed;
  Timing timing;
};

/// A scope has waited for its locks, and now starts on that thread.
struct LockWaited {
  Subject subject;
  Timing timing;
};

/// What a step outside any test printed without failing, or with no subject what could be given to no scope.
struct OutputKept {
  Subject subject;
  Step step = Step::engine_end;
  Output output;
};

/// A step outside any test failed. It counts as a failure of its own.
struct HookFailed {
  Subject subject;
  Step step = Step::engine_end;
  std::span<const Failure> failures;
  Timing timing;
  Output output;
};

/// The one result of a selected test, also of one that never ran.
struct TestFinished {
  Subject subject;
  Status status = Status::passed;
  /// Those of all attempts.
  std::span<const Failure> failures;
  std::string_view skip_reason;
  /// The id of the failed hook or test that kept this one from running.
  std::string_view blocked_by;
  /// 0 where it never began.
  std::size_t attempts = 0;
  Timing timing;
  Output output;
};

/// A class, or one of a supplier's arguments, has ended.
struct ScopeFinished {
  Subject subject;
  Timing timing;
};

/// Something that the user should know, and that fails nothing.
struct Warning {
  std::string_view message;
};

/// The last event.
struct RunFinished {
  Totals totals;
  std::chrono::nanoseconds duration{};
  /// The signal that interrupted the run, or 0.
  int signal = 0;
  /// For a shard that ran to its end: equal in all that have split the same tests in the same way.
  std::optional<std::uint64_t> split{};
  /// How many patterns turned out to match no argument.
  std::size_t idle_patterns = 0;
};

namespace detail {

/// Takes the place of TestFinished under --list-arguments.
struct TestListed {
  Subject subject;
  /// Whether the argument's name may mean another argument in another process.
  bool named_by_position = false;
};

/// Lets the console show time passing.
struct Tick {
  std::chrono::nanoseconds now{};
};

using EventKinds =
    std::variant<RunStarted, PassStarted, TestsExpected, StepStarted, StepFinished, LockWaited, OutputKept, HookFailed,
                 TestFinished, ScopeFinished, Warning, RunFinished, TestListed, Tick>;

struct EventAccess;

}  // namespace detail

/// One event of any kind.
class Event {
 public:
  /// From one of the kinds above, as a test of a reporter needs.
  template <class Kind>
    requires std::is_constructible_v<detail::EventKinds, const Kind&>
  Event(const Kind& kind) : kind_(kind) {}

  /// Null where it is of another kind.
  template <class Kind>
  [[nodiscard]] const Kind* as() const {
    return std::get_if<Kind>(&kind_);
  }

 private:
  friend struct detail::EventAccess;

  detail::EventKinds kind_;
};

}  // namespace argosy
