#include "results/known_failure.hpp"

#include <fmt/format.h>

#include <vector>

#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::string_view unexpected_pass_headline = "it passed, but is listed as a known failure: remove ";

std::optional<ResultKinds> expectable_kind(const Failure& failure) {
  if (!failure.in_body || failure.unforgivable) return std::nullopt;
  if (is_expected_by_should_fail(failure)) return result_kind::fail;
  if (failure.kind == Failure::Kind::crash) return result_kind::crash;
  if (failure.kind == Failure::Kind::timeout) return result_kind::timeout;
  return std::nullopt;
}

}  // namespace

std::string keywords_of(ResultKinds kinds) {
  std::vector<std::string> words;
  const auto take = [&](ResultKinds part, const char* word) {
    if (!includes(kinds, part)) return;
    words.emplace_back(word);
    kinds &= ~part;
  };
  take(result_kind::pass | result_kind::fail, "flaky");
  take(result_kind::pass, "pass");
  take(result_kind::fail, "fail");
  take(result_kind::crash, "crash");
  take(result_kind::timeout, "timeout");
  take(result_kind::skip, "skip");
  return join(words, "+");
}

std::optional<ResultKinds> kinds_of(std::span<const Failure> failures) {
  ResultKinds kinds = 0;
  for (const Failure& failure : failures) {
    const std::optional<ResultKinds> kind = expectable_kind(failure);
    if (!kind) return std::nullopt;
    kinds |= *kind;
  }
  return kinds;
}

bool are_expected(std::span<const Failure> failures, ResultKinds expected) {
  const std::optional<ResultKinds> kinds = kinds_of(failures);
  return !failures.empty() && kinds && includes(expected, *kinds);
}

void apply_expectation(Outcome& outcome, const ExpectedResult& expected, const Location& where) {
  if (outcome.passed() && !includes(expected.kinds, result_kind::pass)) {
    std::string message = std::string(unexpected_pass_headline) + expected.statement;
    if (expected.covers_other_tests)
      message += "\n  if that line still holds for other tests, add a \"pass\" line for this one below it instead";
    if (!outcome.agreed_values.empty())
      message += "\n  a difference in CHECK_AGREES is not a failure of this test, so it cannot be a known failure";
    outcome.failures.push_back({Failure::Kind::check, where, std::move(message), Step::test, outcome.attempts});
    return;
  }
  if (!outcome.failed()) return;
  if (are_expected(outcome.failures, expected.kinds)) {
    outcome.known = expected.why;
    outcome.skip.reset();
    outcome.agreed_values.clear();
  } else if (const std::optional<ResultKinds> kinds = kinds_of(outcome.failures)) {
    outcome.failures.back().message += fmt::format("\n  this result is {}, which {} does not expect",
                                                   in_quotes(keywords_of(*kinds)), expected.statement);
  }
}

bool is_unexpected_pass(const Failure& failure) {
  return !failure.in_body && failure.step == Step::test && failure.message.starts_with(unexpected_pass_headline);
}

}  // namespace argosy::detail
