#include "results/outcome.hpp"

#include "support/catch.hpp"

using namespace argosy;
using namespace argosy::detail;

namespace {

Failure failure_of_kind(Failure::Kind kind, bool unforgivable = false) {
  return {kind, {}, "message", Step::test, 1, unforgivable};
}

Outcome failed_attempt(bool unforgivable = false) {
  return failed_outcome(failure_of_kind(Failure::Kind::check, unforgivable));
}

Outcome skipped_attempt() {
  Outcome outcome;
  outcome.skip = SkipCause{"not today"};
  return outcome;
}

Outcome after_attempts(const std::vector<Outcome>& attempts) {
  Outcome all;
  for (const Outcome& attempt : attempts) all.add_attempt(attempt);
  return all;
}

}  // namespace

TEST_CASE("only a passing retry makes up for a failure, and only for one that can be forgiven") {
  CHECK(after_attempts({Outcome()}).status() == Status::passed);
  CHECK(after_attempts({skipped_attempt()}).status() == Status::skipped);
  CHECK(after_attempts({failed_attempt(), Outcome()}).status() == Status::flaky);
  CHECK(after_attempts({failed_attempt(), failed_attempt()}).status() == Status::failed);
  CHECK(after_attempts({failed_attempt(), skipped_attempt()}).status() == Status::failed);
  CHECK(after_attempts({failed_attempt(true), Outcome()}).status() == Status::failed);
}

TEST_CASE("a test is retried only while it has retries left and its last attempt failed in a forgivable way") {
  CHECK(may_retry(after_attempts({failed_attempt()}), 1));
  CHECK_FALSE(may_retry(after_attempts({failed_attempt()}), 0));
  CHECK_FALSE(may_retry(after_attempts({failed_attempt(), failed_attempt()}), 1));
  CHECK_FALSE(may_retry(after_attempts({failed_attempt(true)}), 5));
  CHECK_FALSE(may_retry(after_attempts({failed_attempt(), skipped_attempt()}), 5));
  CHECK_FALSE(may_retry(after_attempts({Outcome()}), 5));
}

TEST_CASE(".should_fail accepts failed checks and exceptions, and nothing else") {
  const auto [kind, status] = GENERATE(table<Failure::Kind, Status>({{Failure::Kind::check, Status::passed},
                                                                     {Failure::Kind::exception, Status::passed},
                                                                     {Failure::Kind::framework, Status::failed},
                                                                     {Failure::Kind::unowned, Status::failed},
                                                                     {Failure::Kind::timeout, Status::failed},
                                                                     {Failure::Kind::crash, Status::failed}}));
  Outcome body = failed_outcome(failure_of_kind(kind));
  apply_should_fail(body, false);
  CHECK(body.status() == status);
}

TEST_CASE(".should_fail fails a body that passed, or whose shared fixture broke") {
  Outcome passed;
  apply_should_fail(passed, false);
  CHECK(passed.failed());
  Outcome with_broken_fixture = failed_attempt();
  apply_should_fail(with_broken_fixture, true);
  CHECK(with_broken_fixture.failed());
}

TEST_CASE("a failure that cannot be forgiven survives both the limit on failures and an interceptor") {
  Outcome outcome;
  outcome.failures.assign(300, failure_of_kind(Failure::Kind::check));
  outcome.failures[200].unforgivable = true;
  limit_failures(outcome.failures);
  REQUIRE(outcome.failures.size() == 102);
  CHECK(outcome.failures.back().message == "and 199 more failures");
  forgive(outcome);
  REQUIRE(outcome.failures.size() == 1);
  CHECK(outcome.failures.front().unforgivable);
}

TEST_CASE("the event of a test has a skip reason and a blocker only if the test was skipped") {
  Outcome outcome;
  outcome.skip = SkipCause::failure_of("A/x");
  CHECK(test_event({"A", "y", {}}, outcome).blocked_by == "A/x");
  outcome.failures.push_back(failure_of_kind(Failure::Kind::check));
  const TestFinished event = test_event({"A", "y", {}}, outcome);
  CHECK(event.status == Status::failed);
  CHECK(event.skip_reason.empty());
  CHECK(event.blocked_by.empty());
}
