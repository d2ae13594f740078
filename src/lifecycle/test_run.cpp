#include "lifecycle/test_run.hpp"

#include <algorithm>

#include "context/contexts.hpp"
#include "context/map_state.hpp"
#include "lifecycle/interception.hpp"

namespace argosy::detail {
namespace {

// It may be another test's, so no retry makes up for it.
bool is_unowned(const Failure& failure) { return failure.kind == Failure::Kind::unowned; }

void invert(Findings& findings) {
  if (findings.status() == Status::failed) {
    forgive(findings);
    findings.skip.reset();
  } else if (findings.status() == Status::passed) {
    findings.failures.push_back({Failure::Kind::check, {}, "it passed, but is marked .should_fail()"});
  }
}

}  // namespace

void TestRun::execute() const {
  const std::chrono::nanoseconds start = run.now();
  const std::size_t number = results.has_tried(position) ? results.attempts_at(position).count + 1 : 1;
  Outcome first = attempt(number, start);
  if (number > 1 || first.failed()) return retry(std::move(first), start);
  record(first.findings.status(), {}, first, 1, start);
}

void TestRun::retry(Outcome last, std::chrono::nanoseconds start) const {
  const std::size_t retries = test.options.should_die && dies_here() ? 0 : retries_of(definition, test, run.options);
  Attempts all = results.attempts_at(position);
  while (true) {
    ++all.count;
    for (Failure& failure : last.findings.failures) {
      failure.attempt = all.count;
      all.failures.push_back(failure);
    }
    all.output.append(last.output);
    if (!last.failed() || all.count > retries || run.stopped() ||
        std::any_of(all.failures.begin(), all.failures.end(), is_unowned))
      break;
    results.note_attempts(position, all);
    last = attempt(all.count + 1, start);
  }
  last.output = std::move(all.output);
  // A retry that skips does not make up for the failure before it.
  record(all.failures.empty() ? last.findings.status()
         : last.passed()      ? Status::flaky
                              : Status::failed,
         all.failures, last, all.count, start);
}

void TestRun::record(Status status, std::span<const Failure> failures, const Outcome& last, std::size_t attempts,
                     std::chrono::nanoseconds start) const {
  // Worked out first: given empty members, GCC clears the whole result with an instruction that is slow to start.
  std::string_view skip_reason;
  std::string_view blocked_by;
  if (status == Status::skipped && last.findings.skip) {
    skip_reason = *last.findings.skip;
    if (platform::interrupt_signal() != 0 && skip_reason == interrupt_text()) blocked_by = run_id;
  }
  results.record(position, {subject,
                            status,
                            failures,
                            skip_reason,
                            blocked_by,
                            attempts,
                            {start, run.now() - start, thread + 1},
                            {last.output.out, last.output.err}});
}

Outcome TestRun::attempt(std::size_t number, std::chrono::nanoseconds start) const {
  const TestFacts facts{&test.name, &test.options.tags, &subject, number};
  TestContext context(*contexts.argument, facts);
  StepContexts own = contexts;
  own.test = &context;
  // The other process enforces the limit.
  const bool dies_elsewhere = test.options.should_die && !dies_here();
  own.limit = dies_elsewhere ? std::chrono::nanoseconds() : test.options.timeout.value_or(contexts.limit);
  ScopeSteps steps(run, thread, subject, own, test.body.where, start);

  Outcome outcome =
      dies_elsewhere
          ? steps.run_elsewhere([&] { return run.processes.run_to_death(run, plan, results, position, number); })
          : run_steps(steps, own, context.map());
  steps.close(outcome);
  return outcome;
}

// Most tests have none of the other steps, and each outcome that is not made counts.
Outcome TestRun::run_steps(ScopeSteps& steps, StepContexts& own, const Map& map) const {
  Box own_object;
  bool is_constructed = true;
  Outcome outcome = definition.options.instance == per_test || steps.has_work(definition.hooks(MemberKind::before_each))
                        ? set_up_and_run(steps, own, own_object, is_constructed)
                        : run_body(steps, object, own);
  const std::vector<Member>& teardown = definition.hooks(MemberKind::after_each);
  if (is_constructed && steps.has_work(teardown, map))
    outcome.add_later(
        steps.tear_down(Step::after_each, teardown, own_object.get() != nullptr ? own_object.get() : object, map));
  if (own_object.get() != nullptr || is_used(map)) outcome.add_later(steps.destroy({&own_object}, map));
  return outcome;
}

Outcome TestRun::set_up_and_run(ScopeSteps& steps, StepContexts& own, Box& own_object, bool& is_constructed) const {
  if (definition.options.instance == per_test) {
    Outcome outcome = steps.run(Step::construct, definition.where, [&] { own_object = definition.construct(); });
    is_constructed = outcome.passed();
    if (!is_constructed) return outcome;
  }
  void* self = own_object.get() != nullptr ? own_object.get() : object;
  Outcome outcome = steps.set_up(Step::before_each, definition.hooks(MemberKind::before_each), self);
  if (outcome.passed() && platform::interrupt_signal() != 0) outcome.findings.skip = interrupt_text();
  own.set_up_incomplete = !outcome.passed();
  return outcome.passed() ? run_body(steps, self, own) : std::move(outcome);
}

Outcome TestRun::run_body(ScopeSteps& steps, void* self, const StepContexts& own) const {
  bool entered = false;
  const auto call = [&] {
    const Filled body(test.body, own);
    entered = true;
    if (test.options.should_die) run.link->note_body(true);
    body.call(self);
  };
  // A body that never ran, or that gave up when it was told to, has not failed in the way that was expected.
  Outcome outcome = steps.run(Step::test, test.body.where, call, [&](Findings& findings) {
    if (test.options.should_die) run.link->note_body(false);
    if (!entered || steps.recorder().activity.cut_short) return;
    if (test.options.should_fail) invert(findings);
    if (test.options.should_die && findings.status() != Status::skipped)
      findings.failures.push_back({Failure::Kind::check, {}, "it did not die, but is marked .should_die()"});
  });
  if (!entered && outcome.passed())
    outcome.findings.skip = "its parameters could not be filled, which an interceptor forgave";
  return outcome;
}

}  // namespace argosy::detail
