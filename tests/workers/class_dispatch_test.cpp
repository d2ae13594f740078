// Drives a ClassDispatch by hand, playing the part of the workers. No process is started.
#include "workers/parent/class_dispatch.hpp"

#include "lifecycle/engine.hpp"
#include "support/harness.hpp"
#include "workers/parent/workers.hpp"

using namespace argosy;
using namespace argosy::detail;

namespace {

struct Dispatched {
  ARGOSY_TEST_CLASS(Dispatched);
  ARGOSY_ARGUMENT_SUPPLIER() { return {"never called"}; }
  ARGOSY_TEST(creates)() {}
  ARGOSY_TEST(uses, .depends_on("creates"))() {}
};

// Writes each result as "status id", followed by " < blocker" for a blocked test.
struct ResultLines final : Reporter {
  void on_event(const Event& event) override {
    if (const auto* hook = event.as<HookFailed>()) lines.push_back("failed " + hook_id(hook->subject, hook->step));
    if (const auto* test = event.as<TestFinished>()) {
      lines.push_back(std::string(name_of(test->status)) + " " + id_of(test->subject) +
                      (test->blocked_by.empty() ? "" : " < " + std::string(test->blocked_by)));
    }
  }
  Strings lines;
};

struct Parent {
  // Begins a session whose supplier returns `names`, and returns its first batch.
  ArgumentBatch open(Strings names) {
    session = {};
    assignment = {};
    dispatch.begin(session, assignment);
    dispatch.take_names(session, {std::move(names)});
    return dispatch.next_batch(session, false);
  }

  void result(std::string_view test, std::string_view argument, Status status, std::size_t attempts = 1) {
    TestFinished event;
    event.subject = {"Dispatched", test, argument};
    event.status = status;
    event.attempts = attempts;
    dispatch.take_result(event);
  }

  Strings take_lines() { return std::exchange(reporter.lines, {}); }

  Definitions definitions = resolve_definitions(collect_declarations());
  Filter filter{{Pattern("Dispatched")}, {}, {}};
  RunOptions options;
  ConfigValues config;
  Plan plan = make_plan(definitions, filter, options, [] { return std::size_t{1}; });
  ResultLines reporter;
  EventBus bus{{&reporter}};
  Workers workers{definitions, options, config, 1};
  Engine engine{definitions, options, config, bus, {workers}};
  ClassResults results{engine.state(), plan.classes.at(0)};
  ClassDispatch dispatch{engine.state(), results};
  ClassSession session;
  Assignment assignment;
};

// The first worker has passed one test of the argument "a", and has then been lost.
struct ParentAfterLoss : Parent {
  ParentAfterLoss() {
    open({"a"});
    result("creates", "a", Status::passed);
    dispatch.end(session);
    take_lines();
  }
};

Strings names_in(const ArgumentBatch& batch) {
  Strings names;
  for (const AssignedArgument& argument : batch.arguments) names.push_back(argument.name);
  return names;
}

UnexplainedCrash crash_with_suspect(std::string_view argument, int exit_code) {
  UnfinishedScope suspect;
  suspect.subject = OwnedSubject(Subject{"Dispatched", "creates", argument});
  suspect.is_test = true;
  return {failed_outcome({Failure::Kind::crash, {}, "it died"}),
          {platform::ExitStatus::Kind::exited, exit_code},
          {suspect}};
}

}  // namespace

TEST_CASE_METHOD(Parent, "a new worker gets only the unfinished arguments, with the prerequisites of their tests") {
  CHECK(names_in(open({"a", "b", "c"})) == Strings{"a", "b", "c"});
  result("creates", "a", Status::passed);
  result("uses", "a", Status::passed);
  result("creates", "b", Status::flaky, 3);
  dispatch.end(session);
  REQUIRE(dispatch.wants_a_worker());

  const ArgumentBatch batch = open({"c", "b", "a"});
  REQUIRE(names_in(batch) == Strings{"b", "c"});
  CHECK(batch.arguments[0].tests == TestMask{true, true});
  // The prerequisite starts with the attempt in which it passed.
  CHECK(batch.arguments[0].earlier_attempts.at(0).attempts == 2);
}

TEST_CASE_METHOD(Parent, "no worker is started for tests that can only be skipped") {
  open({"a"});
  result("creates", "a", Status::failed);
  dispatch.end(session);
  CHECK(dispatch.is_done());
  CHECK(take_lines() == Strings{"failed Dispatched/creates/a", "skipped Dispatched/uses/a < Dispatched/creates/a"});
}

TEST_CASE_METHOD(ParentAfterLoss,
                 "a prerequisite that does not pass again fails the set-up, and blocks its dependants") {
  open({"a"});
  TestFinished again;
  const Failure failure;
  again.subject = {"Dispatched", "creates", "a"};
  again.status = GENERATE(Status::failed, Status::skipped);
  again.attempts = 1;
  if (again.status == Status::failed) again.failures = {&failure, 1};
  dispatch.take_result(again);
  result("uses", "a", Status::skipped, 0);
  CHECK(take_lines() ==
        Strings{"failed Dispatched/(before_all)/a", "skipped Dispatched/uses/a < Dispatched/(before_all)/a"});
}

TEST_CASE_METHOD(ParentAfterLoss, "a BeforeAll that had passed and now skips is a failure") {
  open({"a"});
  result("creates", "a", Status::skipped, 0);
  result("uses", "a", Status::skipped, 0);
  CHECK(take_lines() ==
        Strings{"failed Dispatched/(before_all)/a", "skipped Dispatched/uses/a < Dispatched/(before_all)/a"});
}

TEST_CASE_METHOD(ParentAfterLoss, "a Prepare that had passed and now skips is a failure") {
  session = {};
  dispatch.begin(session, assignment);
  dispatch.take_class_skip(session, {"no server"});
  CHECK(take_lines() == Strings{"failed Dispatched/(prepare)", "skipped Dispatched/uses/a < Dispatched/(prepare)"});
}

TEST_CASE_METHOD(ParentAfterLoss, "a supplier that returns other names in a new worker is a failure") {
  CHECK(open({"z"}).arguments.empty());
  CHECK(take_lines() ==
        Strings{"failed Dispatched/(argument_supplier)", "skipped Dispatched/uses/a < Dispatched/(argument_supplier)"});
}

TEST_CASE_METHOD(ParentAfterLoss, "a class whose workers never get any further is given up") {
  int sessions = 0;
  for (; dispatch.wants_a_worker() && sessions < 100; ++sessions) {
    open({"a"});
    dispatch.end(session);
  }
  CHECK(sessions == 3);
  CHECK(take_lines() == Strings{"failed (run)", "skipped Dispatched/uses/a < (run)"});
}

TEST_CASE_METHOD(Parent, "an unexplained crash fails the run, unless a suspect repeats it when it runs alone") {
  open({"a", "b"});
  dispatch.note_unexplained(crash_with_suspect("b", 3));
  dispatch.end(session);
  const ArgumentBatch probe = open({"a", "b"});
  CHECK(names_in(probe) == Strings{"b"});
  CHECK(probe.is_serial);

  const auto [culprit, exit_code, is_explained] = GENERATE(table<std::string, int, bool>(
      {{"Dispatched/creates/b", 3, true}, {"Dispatched/creates/b", 4, false}, {"Dispatched/uses/b", 3, false}}));
  dispatch.explain(session, {{}, culprit}, {platform::ExitStatus::Kind::exited, exit_code});
  dispatch.report_unexplained();
  CHECK(take_lines() == (is_explained ? Strings{} : Strings{"failed (run)"}));
}

TEST_CASE_METHOD(Parent, "after a worker is lost, batches start small and double") {
  Strings names;
  for (int number = 0; number < 1000; ++number) names.push_back("n" + std::to_string(number));
  CHECK(open(names).arguments.size() == 1000);
  dispatch.end(session);
  CHECK(open(names).arguments.size() == 64);
  CHECK(dispatch.next_batch(session, false).arguments.size() == 128);
}

TEST_CASE_METHOD(ParentAfterLoss, "a new worker is told of the latches whose users will not all run again") {
  const bool culprit_is_retried = GENERATE(false, true);
  dispatch.note_latches({{"counted down", true}, {"waited for", false}}, culprit_is_retried);
  open({"a"});
  CHECK(assignment.broken_latches ==
        (culprit_is_retried ? Strings{"counted down"} : Strings{"counted down", "waited for"}));
}
