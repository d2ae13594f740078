#include "run/test_run.hpp"

#include <algorithm>
#include <functional>
#include <iterator>

#include "fixtures/contexts.hpp"

namespace argosy::detail {
namespace {

void append(std::vector<Failure>& failures, std::vector<Failure>& more) {
  if (!more.empty()) std::move(more.begin(), more.end(), std::back_inserter(failures));
}

// It may be another test's, so neither a retry nor .should_fail() makes up for it.
bool is_unowned(const Failure& failure) { return failure.kind == Failure::Kind::unowned; }

}  // namespace

Status TestRun::execute() const {
  const std::size_t retries = test.options.retries.value_or(definition.options.retries.value_or(run.options.retries));
  const std::chrono::nanoseconds start = run.now();
  std::vector<Failure> failures;
  Findings last;
  std::size_t attempts = 0;
  bool failed = false;
  do {
    last = attempt(++attempts);
    failed = !last.failures.empty();
    for (Failure& failure : last.failures) failure.attempt = attempts;
    append(failures, last.failures);
  } while (failed && attempts <= retries && !run.stopped() &&
           std::none_of(failures.begin(), failures.end(), is_unowned));

  // A retry that skips does not make up for the failure before it.
  Status status = Status::failed;
  if (failures.empty()) status = last.skip ? Status::skipped : Status::passed;
  if (!failures.empty() && !failed && !last.skip) status = Status::flaky;
  const std::string_view reason = status == Status::skipped && last.skip ? *last.skip : std::string_view();
  run.report(TestFinished{subject, status, failures, reason, {}, attempts, {start, run.now() - start, thread + 1}});
  return status;
}

Findings TestRun::attempt(std::size_t number) const {
  const TestFacts facts{&test.name, &test.options.tags, &subject, number};
  TestContext context(*reach.argument, facts);
  Reach own = reach;
  own.test = &context;
  ScopeSteps steps(run, thread, subject, &context);
  const Location& where = test.body.where;

  Outcome outcome;
  Box own_object;
  if (definition.options.instance == per_test)
    outcome = steps.run(Step::construct, definition.where, [&] { own_object = definition.construct(); });
  void* self = own_object.get() != nullptr ? own_object.get() : object;

  std::size_t begun = 0;
  const bool constructed = outcome.passed();
  if (constructed) {
    outcome = steps.set_up(Step::before_each, definition.hooks(MemberKind::before_each), self, own, begun);
    own.set_up_incomplete = !outcome.passed();
    if (outcome.passed()) outcome = run_body(steps, self, own);
  }
  static const std::vector<Member> no_hooks;
  const std::vector<Member>& teardowns = constructed ? definition.hooks(MemberKind::after_each) : no_hooks;
  Outcome after = steps.tear_down(Step::after_each, teardowns, self, own, begun, context.map(), where);
  append(outcome.findings.failures, after.findings.failures);
  after = steps.finish({&own_object}, context.map(), where);
  append(outcome.findings.failures, after.findings.failures);
  return std::move(outcome.findings);
}

Outcome TestRun::run_body(ScopeSteps& steps, void* self, const Reach& own) const {
  bool entered = false;
  Outcome outcome = steps.run(Step::test, test.body.where, [&] {
    const Filled body(test.body, own);
    entered = true;
    body.call(self);
  });
  // A body that never ran has not failed in the way that was expected.
  if (!test.options.should_fail || !entered) return outcome;
  if (outcome.failed()) {
    std::erase_if(outcome.findings.failures, std::not_fn(is_unowned));
    outcome.findings.skip.reset();
  } else if (outcome.passed()) {
    outcome.findings.failures.push_back(
        {Failure::Kind::check, test.body.where, "it passed, but is marked .should_fail()", Step::test});
  }
  return outcome;
}

}  // namespace argosy::detail
