// Tests what is reported for a process that ends in the middle of its work, without starting any process.
#include "support/catch.hpp"

#include "results/process_record.hpp"

using namespace argosy;
using namespace argosy::detail;

namespace {

using Messages = std::vector<std::string>;
using OwnerKind = platform::CrashOwner::Kind;

constexpr ScopeName the_run{1, {}, false};
constexpr ScopeName the_argument{2, {"A", {}, "1"}, false};
constexpr ScopeName first_test{3, {"A", "x", "1"}, true};
constexpr ScopeName second_test{4, {"A", "y", "1"}, true};

Failure check(std::string message, Step step = Step::test, bool unforgivable = false) {
  return {Failure::Kind::check, {}, std::move(message), step, 1, unforgivable};
}

UnfinishedScope running(const ScopeName& name) {
  UnfinishedScope scope;
  scope.key = name.key;
  scope.subject = OwnedSubject(name.subject);
  scope.is_test = name.is_test;
  scope.state = UnfinishedScope::State::running;
  scope.step = Step::test;
  return scope;
}

Messages messages_of(const UnfinishedScope& scope, bool should_fail = false) {
  Messages messages;
  for (const Failure& failure : scope.failures_to_report(should_fail)) messages.push_back(failure.message);
  return messages;
}

std::map<std::string, Messages> unreported(const ProcessEnd& end) {
  std::map<std::string, Messages> by_id;
  for (const UnfinishedScope& scope : end.scopes) by_id[scope.id()] = messages_of(scope);
  return by_id;
}

struct Blame {
  std::string id;
  bool unforgivable = false;
  bool operator==(const Blame&) const = default;
};

Blame blame(std::vector<UnfinishedScope> steps, OwnerKind kind, ScopeKey scope = 0, std::string_view name = {},
            bool had_stuck_step = false) {
  ProcessEnd end = ProcessRecord().describe(std::move(steps));
  end.crash = Failure{Failure::Kind::crash, {}, "crashed"};
  end.owner = {kind, scope, static_cast<unsigned char>(Step::after_all)};
  name.copy(end.owner.name.data(), name.size());
  end.had_stuck_step = had_stuck_step;
  const std::optional<UnfinishedScope> culprit = take_culprit(end);
  return {culprit ? culprit->id() : "nobody", end.crash && end.crash->unforgivable};
}

}  // namespace

TEST_CASE("the record keeps the failures of scopes that have no running step") {
  ProcessRecord record;
  record.add(FailureRecorded{the_run, check("late", Step::engine_end)});
  record.add(FailureRecorded{the_argument, check("monitor", Step::after_all)});
  CHECK(unreported(record.describe({running(first_test)})) ==
        std::map<std::string, Messages>{{"(run)", {"late"}}, {"A/(after_all)/1", {"monitor"}}, {"A/x/1", {}}});
}

TEST_CASE("the end of a step replaces its failures with those that were not forgiven, until its result is reported") {
  ProcessRecord record;
  const std::vector<Failure> kept{check("kept")};
  const std::vector<Failure> too_late{check("too late")};
  record.add(FailureRecorded{first_test, check("forgiven")});
  record.add(StepJudged{first_test, Step::test, kept, too_late});
  CHECK(messages_of(record.describe({running(first_test)}).scopes.at(0)) == Messages{"kept", "too late"});

  const ScopeName second_attempt{9, first_test.subject, true};
  record.add(StepJudged{first_test, Step::after_each, too_late, {}});
  CHECK(messages_of(record.describe({running(second_attempt)}).scopes.at(0)) == Messages{"kept", "too late"});
  record.mark_reported("A/x/1");
  CHECK(record.describe({}).scopes.empty());
}

TEST_CASE("a stuck step takes its failures with it, and later ones count only if they cannot be forgiven") {
  ProcessRecord record;
  record.add(FailureRecorded{first_test, check("before")});
  UnfinishedScope stuck = running(first_test);
  record.take_stuck_step(stuck);
  CHECK(messages_of(stuck) == Messages{"before"});
  record.add(FailureRecorded{first_test, check("its own")});
  record.add(FailureRecorded{first_test, check("an unbound thread's", Step::test, true)});
  CHECK(unreported(record.describe({})) == std::map<std::string, Messages>{{"(run)", {"an unbound thread's"}}});
}

TEST_CASE("the record knows which teardowns are still owed, and which latches have lost a user") {
  ProcessRecord record;
  const Teardown fixture{"(run)", Step::engine_end, "the shared Pool 'a'"};
  for (const bool is_owed : {true, true, false}) record.add(TeardownNoted{fixture, is_owed});
  record.add(LatchUsed{first_test.key, "waited for"});
  record.add(LatchUsed{second_test.key, "counted down"});
  const ProcessEnd end = record.describe({running(first_test)});
  CHECK(end.teardowns.size() == 1);
  REQUIRE(end.latches.size() == 2);
  for (const LatchInUse& latch : end.latches) CHECK(latch.has_finished_user == (latch.name == "counted down"));
}

TEST_CASE("an unfinished step is reported with a time limit that it had passed, and without its expected failures") {
  UnfinishedScope step = running(first_test);
  step.unjudged = {check("expected"), check("not its own", Step::test, true)};
  step.passed_limit = std::chrono::seconds(2);
  CHECK(messages_of(step, true) == Messages{"timed out after 2.00 s", "not its own"});
  step.fixture_failed = true;
  CHECK(messages_of(step, true).size() == 3);
}

TEST_CASE("a crash whose owner is known is never blamed on another step") {
  const std::vector<UnfinishedScope> one{running(second_test)};
  const std::vector<UnfinishedScope> two{running(first_test), running(second_test)};
  CHECK(blame(two, OwnerKind::running_step, second_test.key) == Blame{"A/y/1", false});
  CHECK(blame(one, OwnerKind::running_step, first_test.key, "A/x/1") == Blame{"(run)", true});
  CHECK(blame(one, OwnerKind::run, 0, "A/x/1") == Blame{"(run)", true});
  CHECK(blame(one, OwnerKind::reporter, 8, "the report 'mine'") == Blame{"(run)", true});
  CHECK(blame(one, OwnerKind::idle_scope, the_argument.key, "A/*/1") == Blame{"A/(after_all)/1", true});
}

TEST_CASE("a crash whose owner is unknown is blamed on a step only if no other was running") {
  const std::vector<UnfinishedScope> one{running(first_test)};
  CHECK(blame(one, OwnerKind::unknown) == Blame{"A/x/1", false});
  CHECK(blame(one, OwnerKind::unbound_thread) == Blame{"A/x/1", true});
  CHECK(blame(one, OwnerKind::unknown, 0, {}, true).id == "(run)");
  CHECK(blame({}, OwnerKind::unknown).id == "(run)");
  CHECK(blame({running(first_test), running(second_test)}, OwnerKind::unknown).id == "nobody");
}
