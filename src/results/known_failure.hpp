// Decides whether the failures of a test are the ones that an expectation accepts.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "results/outcome.hpp"

namespace argosy::detail {

/// A set of the constants in `result_kind`.
using ResultKinds = unsigned;

/// The results that can be expected of a test.
namespace result_kind {
inline constexpr ResultKinds pass = 1U << 0U;
/// A failed check or an exception.
inline constexpr ResultKinds fail = 1U << 1U;
inline constexpr ResultKinds crash = 1U << 2U;
/// The body passed its time limit, whether or not it returned afterwards.
inline constexpr ResultKinds timeout = 1U << 3U;
/// The test must not run. This is never combined with another kind.
inline constexpr ResultKinds skip = 1U << 4U;
}  // namespace result_kind

/// Returns true if each of `kinds` is in `set`.
constexpr bool includes(ResultKinds set, ResultKinds kinds) { return (kinds & ~set) == 0; }

/// Returns the keywords for the kinds as an expectations file has them, such as "flaky" or "fail+crash".
std::string keywords_of(ResultKinds kinds);

/// Returns the kinds of the failures. Returns no value if one of them cannot be expected, because it is not certain to
/// come from the test's body or because it is a wrong use of Argosy.
std::optional<ResultKinds> kinds_of(std::span<const Failure> failures);

/// Returns true if there are failures, and all of them are of the expected kinds.
bool are_expected(std::span<const Failure> failures, ResultKinds expected);

/// What is expected of one test for one argument.
struct ExpectedResult {
  ResultKinds kinds = result_kind::fail;
  /// The reason for the reports. It is never empty.
  std::string why;
  /// Names the line or the option that states the expectation, with its place.
  std::string statement;
  /// True for a line whose pattern is more than the id of this test.
  bool covers_other_tests = false;

  /// A retry can only help a test that is allowed to pass.
  [[nodiscard]] bool allows_retries() const { return includes(kinds, result_kind::pass); }
};

/// Applies the expectation to the outcome of all attempts of a test. If all failures are expected, the outcome becomes
/// a known failure. A pass that is not expected becomes a failure at `where`. A skip stays a skip.
void apply_expectation(Outcome& outcome, const ExpectedResult& expected, const Location& where);

/// Returns true for the failure that apply_expectation() gives to a test that has passed.
bool is_unexpected_pass(const Failure& failure);

}  // namespace argosy::detail
