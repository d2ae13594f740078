// Everything that a run tells its reporters, as plain values. Views and spans last only as long as the call.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>

namespace argosy::detail {

enum class Step : unsigned char {
  run,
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
  destroy
};

enum class Status : unsigned char { passed, failed, skipped, flaky };

std::string_view name_of(Step step);
std::string_view name_of(Status status);

struct Location {
  /// Empty where the place is not known.
  std::string file;
  int line = 0;
};

/// "file:line", or nothing.
std::string place_text(const Location& where);

/// A class, an argument or a test, by its names without escapes. A TEST_CASE has a class name alone, and the run none.
struct Subject {
  std::string_view class_name;
  std::optional<std::string_view> test;
  std::optional<std::string_view> argument;
};

/// `Class/test/argument`, with escapes. An argument's has `*` for the test, so each id is a pattern for its subject.
std::string id_of(const Subject& subject);
/// `Class/(before_all)/argument`.
std::string hook_id(const Subject& subject, Step step);
/// Whether a name is one like "(before_all)", which ids keep for hooks.
bool is_hook_name(std::string_view name);

struct Failure {
  /// `setup` is a request that Argosy could not meet. `unowned` came from a thread that was bound to no scope.
  enum class Kind : unsigned char { check, exception, setup, unowned };

  Kind kind = Kind::check;
  Location where;
  /// A headline, and below it the details.
  std::string message;
  Step step = Step::run;
  std::size_t attempt = 1;
};

/// When and where something ran. Times count from the start of the run, and threads from 1, the main one.
struct Timing {
  std::chrono::nanoseconds start{};
  std::chrono::nanoseconds duration{};
  std::size_t thread = 1;
};

struct Totals {
  /// Flaky tests among them.
  std::size_t passed = 0;
  /// Failed hooks among them.
  std::size_t failed = 0;
  std::size_t skipped = 0;
  std::size_t flaky = 0;
};

struct RunStarted {
  /// Set where the order or the pauses are random.
  std::optional<std::uint64_t> seed;
};

/// One of the passes of --repeat begins.
struct PassStarted {
  std::size_t pass = 1;
  std::size_t passes = 1;
};

struct StepFinished {
  Subject subject;
  Step step = Step::run;
  Status status = Status::passed;
  Timing timing;
};

/// A step outside any test failed. It counts as a failure of its own.
struct HookFailed {
  Subject subject;
  Step step = Step::run;
  std::span<const Failure> failures;
  Timing timing;
};

struct TestFinished {
  Subject subject;
  Status status = Status::passed;
  /// Those of all attempts.
  std::span<const Failure> failures;
  std::string_view skip_reason;
  /// The id of the failed hook or test that kept this one from running.
  std::string_view blocked_by;
  std::size_t attempts = 0;
  Timing timing;
};

/// Takes the place of TestFinished under --list-arguments.
struct TestListed {
  Subject subject;
};

struct Warning {
  std::string_view message;
};

struct RunFinished {
  Totals totals;
  std::chrono::nanoseconds duration{};
};

using Event =
    std::variant<RunStarted, PassStarted, StepFinished, HookFailed, TestFinished, TestListed, Warning, RunFinished>;

/// Receives a run's events, one at a time.
class Reporter {
 public:
  virtual ~Reporter() = default;
  virtual void on_event(const Event& event) = 0;
  /// Timing each step costs as much as an empty test, so it is done only on request.
  [[nodiscard]] virtual bool wants_steps() const { return false; }
};

}  // namespace argosy::detail
