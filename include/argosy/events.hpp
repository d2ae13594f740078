/// @file
/// The events that a run sends to its reporters, as plain values.
///
/// The views and spans in an event are valid only during the call that delivers the event, so copy what you keep.
/// Later releases may add kinds of events, members and enumerators.
#pragma once

#include <argosy/detail/begin_header.hpp>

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

/// @addtogroup events
/// @{

/// The steps of the lifecycle, in the order in which they begin.
enum class Step : unsigned char {
  engine_start,       ///< The start of the run in one process, before any class.
  construct,          ///< The constructor of the test object.
  prepare,            ///< The `PREPARE` hooks of a class.
  argument_supplier,  ///< The `ARGUMENT_SUPPLIER` of a class.
  lock_provider,      ///< The `LOCK_PROVIDER` hooks, called for an argument or for a test.
  before_all,         ///< The `BEFORE_ALL` hooks, called for an argument.
  before_each,        ///< The `BEFORE_EACH` hooks, called for a test.
  test,               ///< The body of a test.
  after_each,         ///< The `AFTER_EACH` hooks, and the clean-up of the test's map.
  after_all,          ///< The `AFTER_ALL` hooks, and the clean-up of the argument's map.
  conclude,           ///< The `CONCLUDE` hooks, and the clean-up of the class's map.
  destroy,            ///< The destructor of the test object or of an argument's value.
  engine_end,         ///< The end of the run in one process, after all classes.
  agreement           ///< The comparison of the values that the arguments gave to `CHECK_AGREES` in one test.
};

/// The result of a test or of a step.
enum class Status : unsigned char {
  passed,   ///< It ran, and nothing failed.
  failed,   ///< It has at least one failure.
  skipped,  ///< It did not run to its end, either by its author's wish or because a failure blocked it.
  flaky     ///< The test failed, and then passed in a retry. A step never has this status.
};

/// Another name of Status, for a file that includes `<X11/Xlib.h>`, which defines a macro `Status`.
using ResultStatus = Status;

/// Returns the name of the enumerator, such as "before_all".
[[nodiscard]] ARGOSY_DETAIL_API std::string_view name_of(Step step);
/// Returns the name of the enumerator, such as "passed".
[[nodiscard]] ARGOSY_DETAIL_API std::string_view name_of(Status status);

/// A place in the source code.
struct Location {
  /// The path of the source file. It is empty if the place is not known.
  std::string file;
  /// The line, counted from 1. It is 0 if the line is not known.
  int line = 0;
};

/// Names the run, a class, an argument, a nested class or a test. The names have no escapes.
struct Subject {
  /// The name of the class or of the `TEST_CASE`. It is empty for the run.
  std::string_view class_name;
  /// The name of the test. It has no value for a class, an argument or a `TEST_CASE`. The name includes the nested
  /// class and the row, as in `Transactions.commits` and `rounds[half]`.
  std::optional<std::string_view> test;
  /// The name of the argument. It has no value for a class, and in a class that has no supplier.
  std::optional<std::string_view> argument;
  /// The name of a nested class, such as `Transactions` or `Transactions.Savepoints`, if the subject is that class and
  /// not one of its tests. Otherwise it is empty.
  std::string_view nested_class{};
};

/// Returns the id `Class/test/argument`, with escapes. The id of an argument has `*` in place of the test, so every id
/// is also a pattern that selects its subject.
[[nodiscard]] ARGOSY_DETAIL_API std::string id_of(const Subject& subject);
/// Returns the id of a hook, such as `Class/(before_all)/argument`. A hook of a nested class has an id such as
/// `Class/Nested.(before_all)/argument`. For every step of the run itself the id is `(run)`, and for Step::agreement it
/// is `Class/test/(agreement)`.
[[nodiscard]] ARGOSY_DETAIL_API std::string hook_id(const Subject& subject, Step step);

/// One thing that went wrong.
struct Failure {
  /// What sort of thing went wrong.
  enum class Kind : unsigned char {
    check,      ///< A check failed, or `FAIL` was reached.
    exception,  ///< A step threw an exception.
    framework,  ///< Argosy could not do what was asked, such as reading a map key that does not exist.
    unowned,    ///< Something failed on a thread that is not bound to any scope.
    timeout,    ///< A step passed its time limit.
    crash       ///< The process ended, by a signal or by a call such as `exit`.
  };

  /// What sort of thing went wrong.
  Kind kind = Kind::check;
  /// The place of the check, or else of the hook or the test.
  Location where;
  /// A headline, followed by lines with the details.
  std::string message;
  /// The step in which it happened. A failure that belongs to no step has `engine_end`.
  Step step = Step::engine_end;
  /// The attempt of the test in which it happened, counted from 1.
  std::size_t attempt = 1;
  /// True if the failure is not certain to be the step's own, such as one on an unbound thread. No retry,
  /// `.should_fail()` or interceptor can forgive such a failure.
  bool unforgivable = false;
  /// True if it is certain that the body of a test caused it, and not a hook, an interceptor or a shared fixture. Only
  /// such a failure can be a known failure.
  bool in_body = false;
};

/// When something ran, and on which thread.
struct Timing {
  /// The time from the start of the run to its start.
  std::chrono::nanoseconds start{};
  /// How long it took.
  std::chrono::nanoseconds duration{};
  /// The number of the thread. The main thread is 1, and the threads of worker n count from 1000 n + 1.
  std::size_t thread = 1;
};

/// What was printed, as valid UTF-8. Of a long text, only the beginning and the end are kept.
struct Output {
  /// The text written to the standard output.
  std::string_view out;
  /// The text written to the standard error.
  std::string_view err;

  /// Returns true if nothing was printed to either stream.
  [[nodiscard]] bool empty() const { return out.empty() && err.empty(); }
};

/// A value that a test gave to `CHECK_AGREES`.
struct AgreedValue {
  /// The name under which the value is compared.
  std::string name;
  /// The whole printed value.
  std::string text;
  /// The place of the check.
  Location where;
};

/// The counts of a run's results.
struct Totals {
  /// The number of tests that passed, including the flaky ones.
  std::size_t passed = 0;
  /// The number of failed tests and failed hooks.
  std::size_t failed = 0;
  /// The number of tests that were skipped or blocked, including the known failures.
  std::size_t skipped = 0;
  /// The number of tests that passed only in a retry.
  std::size_t flaky = 0;
};

/// The first event of a run.
struct RunStarted {
  /// The file name of the test program.
  std::string_view program;
  /// The program and the flags that a rerun needs, quoted for a shell.
  std::string_view command;
  /// The time of the start, since the Unix epoch.
  std::chrono::milliseconds started_at{};
  /// The seed. It has a value only if the order or the pauses are random.
  std::optional<std::uint64_t> seed;
  /// Which shard this run is, counted from 1. It is 0 if the run is not a shard.
  std::size_t shard = 0;
  /// The number of shards. It is 0 if the run is not a shard.
  std::size_t shards = 0;
};

/// One of the passes of `--repeat` begins.
struct PassStarted {
  /// Which pass begins, counted from 1.
  std::size_t pass = 1;
  /// The number of passes that were asked for.
  std::size_t passes = 1;
};

/// The number of results to come has changed. A class counts as having one argument until its supplier has run.
struct TestsExpected {
  /// How many more results are to come. It is negative if a class turns out to have fewer than expected.
  std::ptrdiff_t count = 0;
};

/// A step begins. A step that has no hook, no clean-up and no interceptor has no events.
struct StepStarted {
  /// The scope that the step belongs to.
  Subject subject;
  /// Which step it is.
  Step step = Step::test;
  /// Its start and its thread. The duration is 0.
  Timing timing;
};

/// A step has ended.
struct StepFinished {
  /// The scope that the step belongs to.
  Subject subject;
  /// Which step it is.
  Step step = Step::test;
  /// Whether it passed, failed or was skipped.
  Status status = Status::passed;
  /// When it ran, and on which thread.
  Timing timing;
};

/// A scope had to wait for its locks, and now starts.
struct LockWaited {
  /// The scope that waited.
  Subject subject;
  /// The time of the wait, and the thread on which the scope starts.
  Timing timing;
};

/// A hook printed something and did not fail, or something was printed that belongs to no single scope.
struct OutputKept {
  /// The scope of the hook. It names the run if the output belongs to no single scope.
  Subject subject;
  /// Which hook it is.
  Step step = Step::engine_end;
  /// What was printed.
  Output output;
};

/// A step outside any test has failed, or the run itself has. It counts as one failure in the totals.
struct HookFailed {
  /// The scope of the hook, or the run.
  Subject subject;
  /// Which hook it is.
  Step step = Step::engine_end;
  /// What went wrong.
  std::span<const Failure> failures;
  /// When the hook ran, and on which thread.
  Timing timing;
  /// What the hook printed.
  Output output;
  /// The program's exit code, if this failure of the run is an interrupt or a mistake in the selection. Otherwise 0.
  int exit_code = 0;
  /// For Step::agreement under `--repeat`, the pass whose values differ. Otherwise it is 0, and the pass is the current
  /// one.
  std::size_t pass = 0;
};

/// A process ended before it could run a teardown that it owed. This fails the run, unless TeardownMadeUp follows.
struct TeardownLost {
  /// The scope whose teardown it is. For a shared fixture it names the run.
  Subject subject;
  /// Which teardown it is.
  Step step = Step::engine_end;
  /// Describes the shared fixture whose destructor did not run. It is empty for a hook.
  std::string_view fixture;
  /// The id of the test or hook that ended the process.
  std::string_view cause;
};

/// A teardown that was lost has now run in another process.
struct TeardownMadeUp {
  /// The same subject as in the TeardownLost event.
  Subject subject;
  /// The same step as in the TeardownLost event.
  Step step = Step::engine_end;
  /// The same fixture as in the TeardownLost event.
  std::string_view fixture;
};

/// The result of a test. Every selected test has exactly one in each pass, even if it never ran.
struct TestFinished {
  /// The test.
  Subject subject;
  /// Whether it passed, failed, was skipped or was flaky.
  Status status = Status::passed;
  /// The failures of all its attempts.
  std::span<const Failure> failures;
  /// Why the test was skipped. It is empty for any other status.
  std::string_view skip_reason;
  /// For a blocked test, the id of the failed test or hook at the root of the chain that kept it from running. It is
  /// empty for a test that its author chose to skip.
  std::string_view blocked_by;
  /// The number of attempts. It is 0 if the test never began.
  std::size_t attempts = 0;
  /// The time of all attempts together, and the thread.
  Timing timing;
  /// What all attempts printed.
  Output output;
  /// For a known failure, why it fails. Its status is `skipped`, and it keeps its failures. Otherwise this is empty.
  std::string_view known{};
  /// The name of the class's reference argument. It is empty if the class has none, or if the test never began.
  std::string_view reference{};
  /// What the last attempt gave to `CHECK_AGREES`, in order.
  std::span<const AgreedValue> agreed_values{};
};

/// A file has been added to the artifacts of a test or a hook. The event comes before the result that it belongs to.
struct Attached {
  /// The scope that the file belongs to.
  Subject subject;
  /// Step::test if the scope is a test, and otherwise the hook.
  Step step = Step::test;
  /// The attempt of the test, counted from 1.
  std::size_t attempt = 1;
  /// The name that the file was attached under.
  std::string_view name;
  /// The absolute path of the file.
  std::string_view path;
  /// The size of the file in bytes.
  std::size_t size = 0;
};

/// A test or a hook has recorded a number. The event comes before the result that it belongs to.
struct Measured {
  /// The scope that the number belongs to.
  Subject subject;
  /// Step::test if the scope is a test, and otherwise the hook.
  Step step = Step::test;
  /// The attempt of the test, counted from 1.
  std::size_t attempt = 1;
  /// What was measured.
  std::string_view name;
  /// The number, which is finite.
  double value = 0;
  /// The unit of the number. It may be empty.
  std::string_view unit;
};

/// A class, or one of the arguments that a supplier returned, has ended in one process.
struct ScopeFinished {
  /// The class or the argument.
  Subject subject;
  /// When it ran, and on which thread.
  Timing timing;
};

/// Something that the user should know. A warning does not fail the run.
struct Warning {
  /// The text of the warning.
  std::string_view message;
};

/// The last event of a run.
struct RunFinished {
  /// The counts of the results.
  Totals totals;
  /// How long the run took.
  std::chrono::nanoseconds duration{};
  /// The signal that interrupted the run, or 0.
  int signal = 0;
  /// For a shard that ran to its end, a number that is equal in all shards that split the same tests in the same way.
  std::optional<std::uint64_t> split{};
  /// The number of patterns that turned out to match no argument.
  std::size_t idle_patterns = 0;
  /// True if the selection, or a list from `-D` or an environment variable, may have left out some arguments of a
  /// selected test.
  bool narrows_arguments = false;
};

/// @}

namespace detail {

/// Takes the place of TestFinished under --list-arguments.
struct TestListed {
  Subject subject;
  /// True if the argument's name may mean a different argument in another process.
  bool named_by_position = false;
};

/// Sent at regular times, so that the console can show time passing.
struct Tick {
  std::chrono::nanoseconds now{};
};

using EventKinds = std::variant<RunStarted, PassStarted, TestsExpected, StepStarted, StepFinished, LockWaited,
                                OutputKept, HookFailed, TeardownLost, TeardownMadeUp, TestFinished, Attached, Measured,
                                ScopeFinished, Warning, RunFinished, TestListed, Tick>;

static_assert(require_unpacked<std::optional<std::size_t>, std::span<const Failure>, std::variant<std::size_t>>());

struct EventAccess;

}  // namespace detail

/// One event of any kind. Use as() to find out which kind it is.
/// @ingroup events
class Event {
 public:
  /// Makes an event from one of the structs in this header. This is useful for testing a reporter.
  template <class Kind>
    requires std::is_constructible_v<detail::EventKinds, const Kind&>
  Event(const Kind& kind) : kind_(kind) {}

  /// Returns the event as a `Kind`, or null if it is of another kind.
  template <class Kind>
  [[nodiscard]] const Kind* as() const {
    return std::get_if<Kind>(&kind_);
  }

 private:
  friend struct detail::EventAccess;

  detail::EventKinds kind_;
};

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
