#include "lifecycle/argument_results.hpp"

#include <algorithm>

namespace argosy::detail {

SkipCause disabled_cause(const ClassPlan& plan, std::size_t test) {
  const std::string why =
      plan.definition->tests[test].options.disabled.value_or(plan.definition->options.disabled.value_or(""));
  return {why.empty() ? "disabled" : "disabled: " + why};
}

Subject subject_of_argument(const ClassDefinition& definition, const SuppliedArgument& argument) {
  if (!definition.has_supplier()) return {definition.name, std::nullopt, std::nullopt};
  return {definition.name, std::nullopt, argument.name};
}

ArgumentResults::ArgumentResults(RunState& run, const ClassPlan& plan, SuppliedArgument& supplied)
    : argument(supplied), layout(&plan.layout), statuses(plan.definition->tests.size()), run_(&run), plan_(&plan) {
  if (plan.selection.depends_on_argument()) restrict_to(plan.selection.tests_for(argument.name));
}

void ArgumentResults::restrict_to(const TestMask& tests) {
  own_layout_ = plan_->layout_of(tests);
  layout = &own_layout_;
}

Subject ArgumentResults::subject() const { return subject_of_argument(*plan_->definition, argument); }

Subject ArgumentResults::subject_of(std::size_t test) const {
  const ClassDefinition& definition = *plan_->definition;
  Subject subject = definition.subject_of(definition.tests[test]);
  if (definition.has_supplier()) subject.argument = argument.name;
  return subject;
}

bool ArgumentResults::has_all_results() const {
  return std::ranges::all_of(layout->tests, [&](std::size_t test) { return statuses[test].has_value(); });
}

void ArgumentResults::note_begun(std::size_t test) {
  has_begun_any_ = true;
  for (NestedIndex at = plan_->definition->tests[test].nested; at; at = plan_->definition->nested[*at].outer)
    begun_nested_.insert(*at);
}

std::optional<ExpectedResult> ArgumentResults::expectation_for(std::size_t test) const {
  const TestDefinition& definition = plan_->definition->tests[test];
  if (run_->expectations.empty() && definition.options.known_failures.empty()) return std::nullopt;
  return run_->expectations.find({subject_of(test), plan_->definition, &definition});
}

Outcome ArgumentResults::earlier_attempts(std::size_t test) const {
  if (!has_earlier_attempts_) return {};
  const auto hold = run_->bus.hold();
  const auto found = earlier_attempts_.find(test);
  return found == earlier_attempts_.end() ? Outcome() : found->second;
}

void ArgumentResults::set_earlier_attempts(std::size_t test, const Outcome& outcome) {
  const auto hold = run_->bus.hold();
  earlier_attempts_[test] = outcome;
  has_earlier_attempts_ = true;
}

void ArgumentResults::report(std::size_t test, const TestFinished& result) {
  const auto hold = run_->bus.hold();
  if (statuses[test]) return;
  statuses[test] = result.status;
  if (result.attempts > 0) note_begun(test);
  if (!result.blocked_by.empty()) blocked_by_.emplace(test, result.blocked_by);
  if (!result.known.empty()) known_failures_.insert(test);
  if (result.status == Status::failed && plan_->definition->options.stop_on_failure && stopped_by == unlimited)
    stopped_by = test;
  for (NestedIndex at = plan_->definition->tests[test].nested; at; at = plan_->definition->nested[*at].outer) {
    if (result.status == Status::failed && plan_->definition->nested[*at].options.stop_on_failure)
      nested_stopped_by_.emplace(*at, test);
  }
  if (result.status == Status::flaky) {
    Outcome before_passing;
    before_passing.attempts = result.attempts - 1;
    set_earlier_attempts(test, before_passing);
  }
  const std::optional<std::string>& reference = plan_->definition->options.reference;
  if (!reference || result.attempts == 0) return run_->report(result, hold);
  // A test that is meant to fail takes no part in the agreement.
  const bool is_compared = !plan_->definition->tests[test].options.should_fail;
  TestFinished compared = result;
  compared.reference = is_compared ? std::string_view(*reference) : std::string_view();
  if (!is_compared) compared.agreed_values = {};
  run_->report(compared, hold);
}

void ArgumentResults::report_own(std::size_t test, const Subject& subject, const Outcome& outcome) {
  if (outcome.failures.empty()) return report(test, test_event(subject, outcome));
  const auto hold = run_->bus.hold();
  run_->mark_reported(id_of(subject));
  report(test, test_event(subject, outcome));
}

void ArgumentResults::skip(std::size_t test, const SkipCause& cause, ThreadId thread) {
  const auto hold = run_->bus.hold();
  if (statuses[test]) return;
  // A worker reports the skip as it is. Its parent has the earlier attempts too, and also needs to know the cause.
  if (Outcome earlier = earlier_attempts(test); earlier.failed() && run_->parent == nullptr) {
    earlier.timing = run_->timing_now(thread);
    if (const std::optional<ExpectedResult> expected = expectation_for(test)) apply_expectation(earlier, *expected, {});
    return report(test, test_event(subject_of(test), earlier));
  }
  statuses[test] = Status::skipped;
  const SkipCause own_cause = skip_in_advance(test).value_or(cause);
  if (!own_cause.blocked_by.empty()) blocked_by_.emplace(test, own_cause.blocked_by);
  run_->report_skipped(subject_of(test), own_cause, thread, argument.named_by_position);
}

void ArgumentResults::skip_within(NestedIndex nested, const SkipCause& cause, ThreadId thread) {
  const ClassDefinition& definition = *plan_->definition;
  for (const std::size_t test : layout->tests) {
    if (definition.is_within(definition.tests[test].nested, nested)) skip(test, cause, thread);
  }
}

// The search ends at the first test that can run. So a prerequisite without a result is one that cannot.
bool ArgumentResults::has_test_to_run(std::span<const std::size_t> tests) const {
  const auto has_result = [&](std::size_t test) { return statuses[test].has_value(); };
  return std::ranges::any_of(tests, [&](std::size_t test) {
    return !has_result(test) && !obstacle_for(test) &&
           std::ranges::all_of(plan_->definition->tests[test].prerequisites, has_result);
  });
}

void ArgumentResults::skip_for_obstacles(std::span<const std::size_t> tests, ThreadId thread) {
  for (const std::size_t test : tests) {
    // A test has no obstacle if a stopped worker has left its prerequisite to the parent process.
    const SkipCause cause = obstacle_for(test).value_or(run_->stopped() ? run_->stop_cause() : SkipCause());
    if (!run_->leaves_to_parent(cause)) skip(test, cause, thread);
  }
}

std::optional<SkipCause> ArgumentResults::unmet_need(std::size_t test) const {
  for (const Need& need : plan_->definition->tests[test].options.needs) {
    if (!need.expression.matches(argument.tags)) return SkipCause{"needs " + need.text};
  }
  return std::nullopt;
}

// Returns the test whose failure has stopped a class around `test`, or `unlimited`.
std::size_t ArgumentResults::failure_that_stops(std::size_t test) const {
  for (NestedIndex at = plan_->definition->tests[test].nested; at; at = plan_->definition->nested[*at].outer) {
    if (!plan_->definition->nested[*at].options.stop_on_failure) continue;
    const auto hold = run_->bus.hold();
    if (const auto found = nested_stopped_by_.find(*at); found != nested_stopped_by_.end()) return found->second;
  }
  return stopped_by;
}

std::optional<SkipCause> ArgumentResults::skip_in_advance(std::size_t test) const {
  if (plan_->test_disabled[test]) return disabled_cause(*plan_, test);
  if (std::optional<SkipCause> cause = unmet_need(test)) return cause;
  if (const auto expected = expectation_for(test); expected && expected->kinds == result_kind::skip)
    return SkipCause{"skipped by the expectations file: " + expected->why};
  return std::nullopt;
}

std::optional<SkipCause> ArgumentResults::obstacle_for(std::size_t test) const {
  if (std::optional<SkipCause> cause = skip_in_advance(test)) return cause;
  if (const std::size_t failed = failure_that_stops(test); failed != unlimited) {
    const std::string id = id_of(subject_of(failed));
    return SkipCause{"the class stops on failure, and " + id + " failed", id};
  }
  if (plan_->definition->tests[test].prerequisites.empty()) return std::nullopt;
  return obstacle_among_prerequisites(test);
}

std::optional<SkipCause> ArgumentResults::obstacle_among_prerequisites(std::size_t test) const {
  // A test that a failure keeps from running is blocked, even if another of its prerequisites was only skipped.
  std::optional<SkipCause> skipped;
  for (const std::size_t prerequisite : plan_->definition->tests[test].prerequisites) {
    const std::optional<Status> status = statuses[prerequisite];
    if (!status || status == Status::passed || status == Status::flaky) continue;
    const std::string id = id_of(subject_of(prerequisite));
    if (status == Status::failed) return SkipCause{"depends on " + id + ", which failed", id};
    const auto hold = run_->bus.hold();
    if (const auto root = blocked_by_.find(prerequisite); root != blocked_by_.end())
      return SkipCause{"depends on " + id + ", which was blocked by " + root->second, root->second};
    const char* const what = known_failures_.contains(prerequisite) ? "is a known failure" : "was skipped";
    if (!skipped) skipped = SkipCause{"depends on " + id + ", which " + what};
  }
  return skipped;
}

}  // namespace argosy::detail
