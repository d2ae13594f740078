#include "results/outcome.hpp"

#include <algorithm>
#include <utility>

#include "text/strings.hpp"

namespace argosy::detail {
namespace {

bool has_unforgivable(const Outcome& outcome) { return std::ranges::any_of(outcome.failures, &Failure::unforgivable); }

// 0 if anything can forgive the failure, 1 if it cannot be a known failure, 2 if .should_fail() cannot forgive it
// either, and 3 if nothing can.
int difficulty_to_forgive(const Failure& failure) {
  if (failure.unforgivable) return 3;
  if (!is_expected_by_should_fail(failure)) return 2;
  return failure.in_body ? 0 : 1;
}

}  // namespace

void Outcome::add_teardown(Outcome teardown) {
  for (Failure& failure : teardown.failures) failures.push_back(std::move(failure));
  output.append(teardown.output.view());
}

void Outcome::add_attempt(Outcome attempt) {
  ++attempts;
  passed_on_retry = attempt.passed() && !failures.empty() && !has_unforgivable(*this);
  for (Failure& failure : attempt.failures) {
    failure.attempt = attempts;
    failures.push_back(std::move(failure));
  }
  skip = std::move(attempt.skip);
  agreed_values = std::move(attempt.agreed_values);
  output.append(attempt.output.view());
}

bool may_retry(const Outcome& outcome, std::size_t retries) {
  if (!outcome.failed() || outcome.attempts > retries || has_unforgivable(outcome)) return false;
  // If the last attempt has no failure then it skipped, and the next one would most likely skip too.
  return outcome.failures.back().attempt == outcome.attempts;
}

void forgive(Outcome& outcome) {
  std::erase_if(outcome.failures, [](const Failure& failure) { return !failure.unforgivable; });
}

bool is_expected_by_should_fail(const Failure& failure) {
  return !failure.unforgivable && (failure.kind == Failure::Kind::check || failure.kind == Failure::Kind::exception);
}

void apply_should_fail(Outcome& body, bool fixture_failed) {
  if (body.passed()) {
    body.failures.push_back({Failure::Kind::check, {}, "it passed, but is marked .should_fail()"});
  } else if (body.failed() && !fixture_failed) {
    std::erase_if(body.failures, is_expected_by_should_fail);
    body.skip.reset();
  }
}

bool should_keep(const std::vector<Failure>& kept, const Failure& next) {
  return kept.size() < max_failures_per_step || difficulty_to_forgive(next) > difficulty_to_forgive(kept.back());
}

Failure omitted_failures(std::size_t count) {
  return {Failure::Kind::check, {}, "and " + count_of(count, "more failure")};
}

void limit_failures(std::vector<Failure>& failures) {
  // One entry beyond the limit may itself be a count, and replacing a single entry would save nothing.
  if (failures.size() <= max_failures_per_step + 1) return;
  std::vector<Failure> all = std::exchange(failures, {});
  bool are_omitted_in_body = true;
  for (Failure& failure : all) {
    if (should_keep(failures, failure)) {
      failures.push_back(std::move(failure));
    } else if (!failure.in_body) {
      are_omitted_in_body = false;
    }
  }
  if (failures.size() == all.size()) return;
  Failure count = omitted_failures(all.size() - failures.size());
  count.step = failures.back().step;
  count.attempt = failures.back().attempt;
  count.in_body = are_omitted_in_body;
  failures.push_back(std::move(count));
}

TestFinished test_event(const Subject& subject, const Outcome& outcome) {
  const Status status = outcome.status();
  const SkipCause* skip = status == Status::skipped && outcome.skip ? &*outcome.skip : nullptr;
  return {.subject = subject,
          .status = status,
          .failures = outcome.failures,
          .skip_reason = skip != nullptr ? skip->reason : outcome.known,
          .blocked_by = skip != nullptr ? skip->blocked_by : std::string_view(),
          .attempts = outcome.attempts,
          .timing = outcome.timing,
          .output = outcome.output.view(),
          .known = outcome.known,
          .agreed_values = outcome.agreed_values};
}

HookFailed hook_event(const Subject& subject, Step step, const Outcome& outcome) {
  return {.subject = subject,
          .step = step,
          .failures = outcome.failures,
          .timing = outcome.timing,
          .output = outcome.output.view()};
}

Failure unforgivable_failure(Failure::Kind kind, std::string message, Step step) {
  return {.kind = kind, .where = {}, .message = std::move(message), .step = step, .unforgivable = true};
}

Outcome failed_outcome(Failure failure) {
  Outcome outcome;
  outcome.failures.push_back(std::move(failure));
  return outcome;
}

}  // namespace argosy::detail
