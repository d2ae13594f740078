#include "run/test_run.hpp"

#include <algorithm>

#include "fixtures/contexts.hpp"
#include "run/interception.hpp"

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
  const std::size_t retries = test.options.should_die && dies_here() ? 0 : retries_of(definition, test, run.options);
  const std::chrono::nanoseconds start = run.now();
  Attempts all = account.attempts_at(position);
  Outcome last;
  for (bool again = true; again;) {
    last = attempt(++all.count, start);
    for (Failure& failure : last.findings.failures) {
      failure.attempt = all.count;
      all.failures.push_back(failure);
    }
    all.output.append(last.output);
    again = last.failed() && all.count <= retries && !run.stopped() &&
            std::none_of(all.failures.begin(), all.failures.end(), is_unowned);
    if (again) account.note_attempts(position, all);
  }
  // A retry that skips does not make up for the failure before it.
  const Status status = all.failures.empty() ? last.findings.status() : last.passed() ? Status::flaky : Status::failed;
  const std::string_view reason =
      status == Status::skipped && last.findings.skip ? *last.findings.skip : std::string_view();
  const bool interrupted = status == Status::skipped && platform::interrupt_signal() != 0 && reason == interrupt_text();
  account.record(position, {subject,
                            status,
                            all.failures,
                            reason,
                            interrupted ? hook_id({}, Step::engine_end) : std::string(),
                            all.count,
                            {start, run.now() - start, thread + 1},
                            {all.output.out, all.output.err}});
}

Outcome TestRun::attempt(std::size_t number, std::chrono::nanoseconds start) const {
  const TestFacts facts{&test.name, &test.options.tags, &subject, number};
  TestContext context(*reach.argument, facts);
  Reach own = reach;
  own.test = &context;
  // The other process enforces the limit.
  const bool dies_elsewhere = test.options.should_die && !dies_here();
  own.limit = dies_elsewhere ? std::chrono::nanoseconds() : test.options.timeout.value_or(reach.limit);
  ScopeSteps steps(run, thread, subject, own, test.body.where, start);

  Outcome outcome =
      dies_elsewhere
          ? steps.run_elsewhere([&] { return run.processes.run_to_death(run, plan, account, position, number); })
          : run_steps(steps, own, context.map());
  outcome.add_later(steps.close());
  return outcome;
}

Outcome TestRun::run_steps(ScopeSteps& steps, Reach& own, const Map& map) const {
  Outcome outcome;
  Box own_object;
  if (definition.options.instance == per_test)
    outcome = steps.run(Step::construct, definition.where, [&] { own_object = definition.construct(); });
  void* self = own_object.get() != nullptr ? own_object.get() : object;

  if (outcome.passed()) {
    outcome = steps.set_up(Step::before_each, definition.hooks(MemberKind::before_each), self);
    if (outcome.passed() && platform::interrupt_signal() != 0) outcome.findings.skip = interrupt_text();
    own.set_up_incomplete = !outcome.passed();
    if (outcome.passed()) outcome = run_body(steps, self, own);
    outcome.add_later(steps.tear_down(Step::after_each, definition.hooks(MemberKind::after_each), self, map));
  }
  outcome.add_later(steps.destroy({&own_object}, map));
  return outcome;
}

Outcome TestRun::run_body(ScopeSteps& steps, void* self, const Reach& own) const {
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
    if (!entered || steps.ledger().activity.cut_short) return;
    if (test.options.should_fail) invert(findings);
    if (test.options.should_die && findings.status() != Status::skipped)
      findings.failures.push_back({Failure::Kind::check, {}, "it did not die, but is marked .should_die()"});
  });
  if (!entered && outcome.passed())
    outcome.findings.skip = "its parameters could not be filled, which an interceptor forgave";
  return outcome;
}

}  // namespace argosy::detail
