#include "results/verdict.hpp"

#include "support/catch.hpp"

#include <random>

using namespace argosy;
using namespace argosy::detail;

namespace {

using Ids = std::set<std::string>;

constexpr Subject test_x{"A", "x", "1"};
constexpr Subject test_y{"A", "y", "1"};
constexpr Subject other_argument{"A", {}, "2"};

TestFinished result(const Subject& test, Status status, std::string_view blocked_by = {}) {
  TestFinished event;
  event.subject = test;
  event.status = status;
  event.blocked_by = blocked_by;
  return event;
}

HookFailed failed_hook(const Subject& subject, Step step) {
  HookFailed event;
  event.subject = subject;
  event.step = step;
  return event;
}

RunRecord record_of(const std::vector<Event>& events) {
  RunRecord record;
  for (const Event& event : events) record.on_event(event);
  return record;
}

Ids implied_ids(const Verdict& verdict) {
  Ids ids;
  for (const ImpliedFailure& implied : verdict.implied_failures)
    ids.insert(hook_id(implied.subject.view(), implied.failure.step));
  return ids;
}

RerunIds rerun_after(const std::vector<Event>& events, const RunEnd& end = {}) {
  RerunIds ids;
  add_rerun_ids(record_of(events), end, ids);
  return ids;
}

}  // namespace

TEST_CASE("a run passes if its tests passed, were flaky, or were skipped by their author") {
  const Verdict verdict = decide(record_of({TestsExpected{3}, result(test_x, Status::passed),
                                            result(test_y, Status::flaky), result({"B", {}, {}}, Status::skipped)}),
                                 {});
  CHECK(verdict.exit_code == 0);
  CHECK(verdict.implied_failures.empty());
  CHECK(verdict.totals.passed == 2);
  CHECK(verdict.totals.flaky == 1);
  CHECK(verdict.totals.skipped == 1);
}

TEST_CASE("a failed test or hook fails the run, and implies no further failure") {
  const Event failure = GENERATE(as<Event>(), result(test_x, Status::failed), failed_hook({}, Step::engine_end));
  const Verdict verdict = decide(record_of({failure, result(test_y, Status::skipped, "A/x/1")}), {});
  CHECK(verdict.exit_code == 1);
  CHECK(verdict.totals.failed == 1);
}

TEST_CASE("a test that is blocked or has no result fails the run by itself") {
  CHECK(decide(record_of({result(test_y, Status::skipped, "A/x/1")}), {}).exit_code == 1);
  const Verdict verdict = decide(record_of({TestsExpected{3}, result(test_x, Status::passed)}), {});
  CHECK(verdict.exit_code == 1);
  CHECK(verdict.implied_failures.at(0).failure.message == "there is no result for 2 selected tests");
}

TEST_CASE("an interrupt and a mistake in the selection are failures of the run, with exit codes of their own") {
  const RunRecord green = record_of({result(test_x, Status::passed)});
  const RunRecord red = record_of({result(test_x, Status::failed)});
  const RunEnd interrupted{.signal = 2};
  const RunEnd mistyped{.selection_errors = {"no test matches 'B'"}};
  CHECK(decide(green, interrupted).exit_code == 130);
  CHECK(decide(red, interrupted).exit_code == 130);
  CHECK(decide(green, mistyped).exit_code == 3);
  CHECK(decide(red, mistyped).exit_code == 1);
  CHECK(implied_ids(decide(green, interrupted)) == Ids{"(run)"});
  CHECK(implied_ids(decide(green, mistyped)) == Ids{"(run)"});
}

TEST_CASE("a lost teardown is a failure of its own only if nothing made up for it and its cause was forgiven") {
  const TeardownLost lost{other_argument, Step::after_all, {}, "A/x/1"};
  const TeardownMadeUp made_up{other_argument, Step::after_all, {}};
  CHECK(implied_ids(decide(record_of({lost, result(test_x, Status::flaky)}), {})) == Ids{"A/(after_all)/2"});
  CHECK(decide(record_of({lost, result(test_x, Status::flaky), made_up}), {}).exit_code == 0);
  CHECK(decide(record_of({made_up, lost, result(test_x, Status::flaky)}), {}).exit_code == 1);
  CHECK(decide(record_of({lost, result(test_x, Status::failed)}), {}).totals.failed == 1);

  const TeardownLost fixture{{}, Step::engine_end, "the shared Pool 'a'", "A/x/1"};
  const TeardownMadeUp other_fixture{{}, Step::engine_end, "the shared Pool 'b'"};
  CHECK(decide(record_of({fixture, other_fixture, result(test_x, Status::flaky)}), {}).exit_code == 1);
}

TEST_CASE("a rerun has the failed and the blocked tests, and the tests below each failed hook") {
  const RerunIds ids =
      rerun_after({result(test_x, Status::failed), result(test_y, Status::skipped, "A/x/1"),
                   result({"B", {}, {}}, Status::skipped), result({"C", {}, {}}, Status::flaky),
                   failed_hook({"D", {}, {}}, Step::conclude), TeardownLost{other_argument, Step::after_all, {}, "C"}});
  CHECK(ids.tests == Ids{"A/x/1", "A/y/1"});
  CHECK(ids.hooks == Ids{"A/(after_all)/2", "D/(conclude)"});
}

TEST_CASE("a rerun has all tests after a report that is cut off, but only the blocked ones after an interrupt") {
  const std::vector<Event> events{result(test_x, Status::passed), result(test_y, Status::skipped, "(run)")};
  CHECK(rerun_after(events, {.is_cut_off = true}).hooks == Ids{"(run)"});
  CHECK(rerun_after(events, {.signal = 15}).hooks.empty());
  CHECK(rerun_after(events, {.signal = 15}).tests == Ids{"A/y/1"});
  CHECK(rerun_after({TestsExpected{2}, result(test_x, Status::failed)}).hooks == Ids{"(run)"});
}

TEST_CASE("for any events, the totals show a failure exactly if the exit code does, and deciding again adds nothing") {
  const std::vector<Event> pool{TestsExpected{1},
                                result(test_x, Status::passed),
                                result(test_x, Status::flaky),
                                result(test_x, Status::failed),
                                result(test_y, Status::skipped),
                                result(test_y, Status::skipped, "A/x/1"),
                                failed_hook(other_argument, Step::before_all),
                                TeardownLost{other_argument, Step::after_all, {}, "A/x/1"},
                                TeardownLost{{}, Step::engine_end, "the shared Pool 'a'", "(run)"},
                                TeardownMadeUp{other_argument, Step::after_all, {}}};
  std::mt19937 random(12);
  for (int round = 0; round < 2000; ++round) {
    RunRecord record;
    for (auto left = random() % 5; left > 0; --left) record.on_event(pool[random() % pool.size()]);
    RunEnd end{.signal = random() % 4 == 0 ? 2 : 0};
    if (random() % 4 == 0) end.selection_errors = {"no test matches 'B'"};
    CAPTURE(round);

    const Verdict first = decide(record, end);
    REQUIRE((first.totals.failed == 0) == (first.exit_code == 0));
    for (const ImpliedFailure& implied : first.implied_failures) record.on_event(implied.event());
    const Verdict second = decide(record, end);
    REQUIRE(second.implied_failures.empty());
    REQUIRE(second.exit_code == first.exit_code);
    REQUIRE(second.totals.failed == first.totals.failed);
  }
}
