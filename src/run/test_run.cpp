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

Status TestRun::execute() const {
  const std::size_t retries = test.options.retries.value_or(definition.options.retries.value_or(run.options.retries));
  const std::chrono::nanoseconds start = run.now();
  Outcome all = attempt(1);
  const std::vector<Failure>& failures = all.findings.failures;
  Status status = all.findings.status();
  std::size_t attempts = 1;
  for (Status last = status; last == Status::failed && attempts <= retries && !run.stopped() &&
                             std::none_of(failures.begin(), failures.end(), is_unowned);) {
    Outcome next = attempt(++attempts);
    last = next.findings.status();
    // A retry that skips does not make up for the failure before it.
    if (last == Status::passed) status = Status::flaky;
    for (Failure& failure : next.findings.failures) failure.attempt = attempts;
    all.add_later(std::move(next));
  }
  const std::string_view reason =
      status == Status::skipped && all.findings.skip ? *all.findings.skip : std::string_view();
  run.report(TestFinished{subject,
                          status,
                          failures,
                          reason,
                          {},
                          attempts,
                          {start, run.now() - start, thread + 1},
                          {all.output.out, all.output.err}});
  return status;
}

Outcome TestRun::attempt(std::size_t number) const {
  const TestFacts facts{&test.name, &test.options.tags, &subject, number};
  TestContext context(*reach.argument, facts);
  Reach own = reach;
  own.test = &context;
  ScopeSteps steps(run, thread, subject, own, test.body.where);

  Outcome outcome;
  Box own_object;
  if (definition.options.instance == per_test)
    outcome = steps.run(Step::construct, definition.where, [&] { own_object = definition.construct(); });
  void* self = own_object.get() != nullptr ? own_object.get() : object;

  if (outcome.passed()) {
    outcome = steps.set_up(Step::before_each, definition.hooks(MemberKind::before_each), self);
    own.set_up_incomplete = !outcome.passed();
    if (outcome.passed()) outcome = run_body(steps, self, own);
    outcome.add_later(steps.tear_down(Step::after_each, definition.hooks(MemberKind::after_each), self, context.map()));
  }
  outcome.add_later(steps.destroy({&own_object}, context.map()));
  outcome.add_later(steps.close());
  return outcome;
}

Outcome TestRun::run_body(ScopeSteps& steps, void* self, const Reach& own) const {
  bool entered = false;
  const auto call = [&] {
    const Filled body(test.body, own);
    entered = true;
    body.call(self);
  };
  // A body that never ran has not failed in the way that was expected.
  Outcome outcome = steps.run(Step::test, test.body.where, call, [&](Findings& findings) {
    if (test.options.should_fail && entered) invert(findings);
  });
  if (!entered && outcome.passed())
    outcome.findings.skip = "its parameters could not be filled, which an interceptor forgave";
  return outcome;
}

}  // namespace argosy::detail
