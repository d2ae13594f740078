#include "lifecycle/test_run.hpp"

#include "context/access.hpp"
#include "context/contexts.hpp"
#include "context/map_state.hpp"
#include "platform/interrupts.hpp"

namespace argosy::detail {

void TestRun::execute() const {
  // The process that started a death test's process does the retrying, and applies the expectation.
  const bool is_judged_here = !is_to_die_here() && !results.runs_without_body(position);
  const std::optional<ExpectedResult> expected = is_judged_here ? results.expectation_for(position) : std::nullopt;
  const std::chrono::nanoseconds start = run.now();
  Outcome outcome = results.has_earlier_attempts() ? continue_attempts(start) : run_attempt(1, start);
  while (outcome.failed() && is_judged_here && (!expected || expected->allows_retries()) && !run.stopped() &&
         may_retry(outcome, retries_of(definition, test, run.options))) {
    results.set_earlier_attempts(position, outcome);
    outcome.add_attempt(run_attempt(outcome.attempts + 1, start));
  }
  if (expected) apply_expectation(outcome, *expected, test.body.where);
  outcome.timing = run.timing_since(start, thread);
  results.report_own(position, subject, outcome);
}

// An earlier process may have made some attempts before it was lost.
Outcome TestRun::continue_attempts(std::chrono::nanoseconds start) const {
  Outcome outcome = results.earlier_attempts(position);
  outcome.add_attempt(run_attempt(outcome.attempts + 1, start));
  return outcome;
}

Outcome TestRun::run_attempt(std::size_t number, std::chrono::nanoseconds start) const {
  AgreedValues agreed_values;
  const TestFacts facts{.name = &test.name,
                        .tags = &test.options.tags,
                        .subject = &subject,
                        .attempt = number,
                        .agreed_values = definition.options.reference ? &agreed_values : nullptr,
                        .is_death_test = test.options.should_die.has_value(),
                        .row = test.row.get()};
  TestContext context(*argument_contexts.argument, facts);
  if (members != nullptr) set_members(context, *members);
  StepContexts contexts = argument_contexts;
  contexts.test = &context;
  const bool runs_in_other_process =
      test.options.should_die && !is_to_die_here() && !results.runs_without_body(position);
  const bool has_own_object = definition.makes_objects_for(test) && !runs_in_other_process;
  // The other process enforces the time limit itself.
  contexts.limit = runs_in_other_process ? std::chrono::nanoseconds() : test.options.timeout.value_or(contexts.limit);
  ScopeSteps steps(run, thread, subject, contexts, test.body.where, start);

  const bool owes_calls = owes_deferred_calls();
  if (owes_calls) steps.expect_teardown(Step::after_each);
  const auto run_steps = [&] {
    if (runs_in_other_process)
      return steps.run_in_other_process(
          [&] { return run.children.run_death_test(run, plan, results, position, number, Access::members(context)); });
    if (has_own_object) return run_with_own_object(steps, contexts);
    return run_between_hooks(steps, contexts, shared_object);
  };
  Outcome outcome = run_steps();
  // A test with an object of its own has already emptied its map, right after destroying that object.
  if (!has_own_object && is_used(context.map())) outcome.add_teardown(steps.destroy({}, context.map()));
  if (owes_calls) steps.end_teardown(Step::after_each);
  steps.close(outcome, Step::test);
  outcome.attempts = 1;
  if (definition.options.reference) outcome.agreed_values = agreed_values.take();
  return outcome;
}

// Any other crash fails the run or is followed by a whole new attempt, so the parent process need not know of the
// calls.
bool TestRun::owes_deferred_calls() const {
  if (run.expectations.empty() || is_in_a_death_tests_process()) return false;
  const std::optional<ExpectedResult> expected = results.expectation_for(position);
  return expected && (expected->kinds & (result_kind::crash | result_kind::timeout)) != 0;
}

// Each class around the test that asks for it gets a new object, the outermost first.
Outcome TestRun::run_with_own_object(ScopeSteps& steps, StepContexts& contexts) const {
  std::vector<OuterClass> outer_classes(contexts.outer_classes.begin(), contexts.outer_classes.end());
  contexts.outer_classes = outer_classes;
  void* object = shared_object;
  std::vector<Box> objects(outer_classes.size() + 1);
  Outcome outcome = steps.run(Step::construct, owner.where, [&] {
    for (std::size_t depth = 0; depth < objects.size(); ++depth) {
      const bool is_outer = depth < outer_classes.size();
      const ClassBody& body = is_outer ? definition.body_of(outer_classes[depth].inner->outer) : owner;
      if (body.options.instance != per_test) continue;
      objects[depth] = body.construct();
      (is_outer ? outer_classes[depth].object : object) = objects[depth].get();
    }
  });
  if (outcome.passed()) outcome = run_between_hooks(steps, contexts, object);
  std::vector<Box*> innermost_first;
  for (std::size_t depth = objects.size(); depth-- > 0;) innermost_first.push_back(&objects[depth]);
  outcome.add_teardown(steps.destroy_all(innermost_first, contexts.test->map()));
  contexts.outer_classes = argument_contexts.outer_classes;
  return outcome;
}

Outcome TestRun::run_between_hooks(ScopeSteps& steps, StepContexts& contexts, void* object) const {
  Outcome outcome = steps.has_work(owner.hooks(MemberKind::before_each)) ? set_up_and_run_body(steps, contexts, object)
                                                                         : run_body(steps, contexts, object);
  const std::vector<Member>& hooks = owner.hooks(MemberKind::after_each);
  const Map& map = contexts.test->map();
  if (steps.has_work(hooks, map)) outcome.add_teardown(steps.tear_down(Step::after_each, hooks, object, map));
  return outcome;
}

Outcome TestRun::set_up_and_run_body(ScopeSteps& steps, StepContexts& contexts, void* object) const {
  Outcome outcome = steps.set_up(Step::before_each, owner.hooks(MemberKind::before_each), object);
  if (outcome.passed() && platform::interrupt_signal() != 0) outcome.skip = interrupt_cause();
  contexts.set_up_incomplete = !outcome.passed();
  return outcome.passed() ? run_body(steps, contexts, object) : std::move(outcome);
}

Outcome TestRun::run_body(ScopeSteps& steps, const StepContexts& contexts, void* object) const {
  if (results.runs_without_body(position)) return {};
  ScopeRecorder& recorder = steps.recorder();
  // Whoever reports a crash must know whether it was in the body. If the step is nothing but the body, the start of the
  // step says so, which saves a worker two messages. In the process of a death test, only that test may die.
  const bool marks_body = test.options.should_die || !is_in_a_death_tests_process();
  const bool marks_separately = marks_body && (test.options.should_die || !contexts.interceptors.empty());
  if (marks_body && !marks_separately) recorder.activity.is_in_body.store(true, std::memory_order_relaxed);
  bool has_entered = false;
  bool was_late_before = false;
  bool has_own_time_out = false;
  // The time limit also covers the interceptors, but a time-out is the body's only if the limit passed during the body.
  const auto is_late = [&] { return contexts.limit.count() > 0 && recorder.activity.is_overdue(); };
  const auto call_body = [&] {
    const MemberCall body(test.body, contexts, test.row.get());
    has_entered = true;
    was_late_before = is_late();
    if (marks_separately) recorder.set_in_body(true);
    body.invoke(object);
  };
  const auto judge = [&](Outcome& body) {
    if (marks_separately) recorder.set_in_body(false);
    recorder.activity.is_in_body.store(false, std::memory_order_relaxed);
    // A body that never began, or that gave up at an interrupt, has not failed in the way that was declared.
    if (!has_entered || recorder.activity.cut_short) return;
    if (test.options.should_fail) apply_should_fail(body, recorder.fixture_failed());
    if (test.options.should_die && body.status() != Status::skipped)
      body.failures.push_back({Failure::Kind::check, {}, "it did not die, but is marked .should_die()"});
    const bool has_own_failures = !recorder.fixture_failed();
    has_own_time_out = has_own_failures && (contexts.interceptors.empty() || (!was_late_before && is_late()));
    for (Failure& failure : body.failures) failure.in_body = has_own_failures;
  };
  Outcome outcome = steps.run(Step::test, test.body.where, call_body, judge);
  for (Failure& failure : outcome.failures) {
    if (failure.kind == Failure::Kind::timeout) failure.in_body = has_own_time_out;
  }
  if (!has_entered && outcome.passed())
    outcome.skip = SkipCause{"its parameters could not be filled, which an interceptor forgave"};
  return outcome;
}

}  // namespace argosy::detail
