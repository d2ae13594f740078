#include "recovery/crash_recorder.hpp"

#include <algorithm>

#include "recovery/crash_text.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

using State = UnfinishedScope::State;

Location place_of(const ResultPosition& position, Step step) {
  if (position.results == nullptr) return {};
  const ClassDefinition& definition = *position.results->plan.definition;
  const ClassBody& body = definition.body_of(position.test ? definition.tests[*position.test].nested : position.nested);
  if (const std::optional<MemberKind> kind = hook_kind_of(step); kind && !body.hooks(*kind).empty())
    return body.hooks(*kind).back().where;
  return position.test ? definition.tests[*position.test].body.where : body.where;
}

template <class List>
std::optional<std::size_t> index_of_name(const List& list, std::string_view name) {
  const auto found = std::ranges::find_if(list, [&](const auto& element) { return element.name == name; });
  if (found == list.end()) return std::nullopt;
  return static_cast<std::size_t>(found - list.begin());
}

bool has_own_object(const ResultPosition& position) {
  const ClassDefinition& definition = *position.results->plan.definition;
  return position.test && definition.makes_objects_for(definition.tests[*position.test]);
}

// Returns true for the teardowns that have to wait until the step has ended.
bool encloses(const Teardown& teardown, const UnfinishedScope& step) {
  return teardown.fixture.empty() && lies_within(step.subject.view(), OwnedSubject(teardown.hook).view());
}

}  // namespace

ResultPosition::ResultPosition(ClassResults* of_class, const UnfinishedScope& scope) {
  const Subject subject = scope.subject.view();
  if (of_class == nullptr || subject.class_name.empty()) return;
  results = of_class;
  const ClassDefinition& definition = *results->plan.definition;
  if (subject.argument || !definition.has_supplier())
    argument = index_of_name(results->arguments, subject.argument.value_or(""));
  if (scope.is_test) test = index_of_name(definition.tests, subject.test.value_or(definition.name));
  if (!subject.nested_class.empty()) nested = index_of_name(definition.nested, subject.nested_class);
}

ArgumentResults* ResultPosition::open_argument() const {
  return argument && !results->is_closed(*argument) ? &results->open(*argument) : nullptr;
}

ResultPosition CrashRecorder::position_of(const UnfinishedScope& scope) const {
  return {find_class_(scope.subject.view().class_name), scope};
}

std::optional<std::string> CrashRecorder::owed_after_each(const UnfinishedScope& scope) const {
  if (!scope.is_test || scope.state == State::idle || scope.step < Step::before_each || scope.step > Step::after_each)
    return std::nullopt;
  const ResultPosition position = position_of(scope);
  if (!position.test) return std::nullopt;
  const ClassDefinition& definition = *position.results->plan.definition;
  if (!definition.body_of(definition.tests[*position.test].nested)
           .has_either(MemberKind::before_each, MemberKind::after_each))
    return std::nullopt;
  return "after_each of " + scope.id();
}

std::string CrashRecorder::advice() const {
  if (has_next_process_ || run_->options.forks) return {};
  return "\n  this ended the run; with --forks 1, a new process would go on with the rest";
}

CrashEffects CrashRecorder::record_stuck_step(UnfinishedScope step, std::string message,
                                              const std::vector<Teardown>& owed) {
  std::vector<std::string> lost;
  if (std::optional<std::string> hook = owed_after_each(step)) lost.push_back(lost_after_each_.emplace_back(*hook));
  std::vector<Teardown> enclosing = owed;
  std::erase_if(enclosing, [&](const Teardown& teardown) { return !encloses(teardown, step); });
  std::ranges::sort(enclosing, {}, &Teardown::step);
  for (const Teardown& teardown : enclosing) lost.push_back(teardown.name());
  message += lost_teardowns_text(lost) + advice();
  CrashEffects effects;
  const bool is_destructor = !step.fixture.empty();
  record_culprit(std::move(step), {Failure::Kind::timeout, {}, std::move(message)}, effects);
  if (is_destructor) stuck_destructor_ = effects.cause;
  return effects;
}

CrashEffects CrashRecorder::record_end(ProcessEnd end, const SkipCause& known_cause, Outcome* unexplained) {
  std::vector<std::string> lost = std::exchange(lost_after_each_, {});
  for (const UnfinishedScope& scope : end.scopes) {
    if (std::optional<std::string> hook = owed_after_each(scope)) lost.push_back(std::move(*hook));
  }
  for (const Teardown& teardown : end.teardowns) lost.push_back(teardown.name());

  CrashEffects effects{known_cause, {}};
  std::optional<UnfinishedScope> culprit = take_culprit(end);
  if (end.crash) {
    Failure& crash = *end.crash;
    if (end.was_running_tests) crash.message += lost_teardowns_text(lost) + advice();
    if (culprit) {
      record_culprit(std::move(*culprit), std::move(crash), effects);
    } else if (crash.message += running_steps_text(end.scopes); unexplained != nullptr) {
      *unexplained = failed_outcome(std::move(crash));
      unexplained->output = std::move(end.loose_output);
      effects.is_unexplained = true;
      effects.cause = SkipCause::failure_of(std::string(run_id));
    } else {
      effects.cause = run_->report_run_failure(std::move(crash), std::move(end.loose_output));
    }
  } else if (!end.loose_output.empty()) {
    run_->bus.publish(OutputKept{{}, Step::engine_end, end.loose_output.view()});
  }
  if (end.forked_child_failed) run_->report_run_failure(forked_child_failure());

  for (const UnfinishedScope& scope : end.scopes) record_bystander(scope, effects);
  for (const Teardown& teardown : end.teardowns) run_->report_lost(teardown, effects.cause.blocked_by);
  if (has_expected_culprit_ && (!lost.empty() || std::ranges::any_of(known_failures_, has_own_object)))
    effects.tests_to_make_up = std::exchange(known_failures_, {});
  if (!lost.empty()) {
    run_->bus.publish(Warning{"teardown did not run to its end, as its process was lost: " + join(lost, ", ") +
                              (effects.tests_to_make_up.empty() ? "" : "; a new worker runs the hooks again")});
  }
  effects.is_expected = has_expected_culprit_;
  effects.lost_teardowns = std::move(end.teardowns);
  return effects;
}

void CrashRecorder::record_culprit(UnfinishedScope culprit, Failure failure, CrashEffects& effects) {
  const ResultPosition position = position_of(culprit);
  const std::string headline(first_line(failure.message));
  culprit.add_final_failure(std::move(failure));
  effects.culprit = culprit.id();
  effects.culprit_argument = position.argument;
  effects.cause = record_failures(culprit, position, true, effects).value_or(SkipCause());
  effects.is_expected = has_expected_culprit_;
  if (position.results == nullptr) effects.cause.reason = headline;
  if (const ArgumentResults* argument = position.open_argument(); argument != nullptr && position.test)
    effects.is_retried = !argument->statuses[*position.test];
  // A thread that the scope's set-up has started would crash the next worker too.
  if (culprit.state == State::idle) block_below(position, effects.cause, effects);
}

void CrashRecorder::record_bystander(const UnfinishedScope& scope, CrashEffects& effects) {
  const ResultPosition position = position_of(scope);
  record_failures(scope, position, false, effects);
  // A paused step would evict the same fixture in the next worker, and lose that worker too.
  if (scope.state != State::paused || (!scope.is_test && is_teardown(scope.step))) return;
  // If a test was expected to end the process, the fixture was not the cause.
  if (has_expected_culprit_ && !stuck_destructor_) return;
  ArgumentResults* argument = position.open_argument();
  const SkipCause cause = stuck_destructor_.value_or(effects.cause);
  if (argument != nullptr && position.test && !argument->statuses[*position.test]) {
    argument->skip(*position.test, cause, main_thread);
    effects.made_progress = true;
  } else {
    block_below(position, cause, effects);
  }
}

// Returns the cause for what the failures block, or no value if the scope has no failures.
std::optional<SkipCause> CrashRecorder::record_failures(const UnfinishedScope& scope, const ResultPosition& position,
                                                        bool is_culprit, CrashEffects& effects) {
  const Subject subject = scope.subject.view();
  ArgumentResults* argument = position.open_argument();
  if (argument != nullptr && position.test) argument->note_begun(*position.test);
  const bool should_fail =
      position.test && position.results->plan.definition->tests[*position.test].options.should_fail;

  Outcome outcome;
  outcome.failures = scope.failures_to_report(should_fail);
  // The rest of the body may yet fail in a way that is not expected, so such a test must run again.
  if (!is_culprit && argument != nullptr && position.test) {
    const std::optional<ExpectedResult> expected = argument->expectation_for(*position.test);
    if (expected && !expected->allows_retries() && are_expected(outcome.failures, expected->kinds))
      outcome.failures.clear();
  }
  for (Failure& failure : outcome.failures) {
    if (failure.where.file.empty()) failure.where = place_of(position, failure.step);
  }
  outcome.output = scope.output;
  outcome.timing = scope.state == State::idle ? run_->timing_now(main_thread) : scope.timing;
  outcome.timing.duration = run_->now() - outcome.timing.start;
  if (scope.state != State::idle && scope.fixture.empty())
    run_->bus.publish(
        StepFinished{subject, scope.step, outcome.failed() ? Status::failed : Status::skipped, outcome.timing});
  if (!outcome.failed()) return std::nullopt;

  if (argument != nullptr && position.test && !argument->statuses[*position.test]) {
    record_attempt(scope, position, is_culprit, std::move(outcome));
    effects.made_progress = true;
    return SkipCause::failure_of(scope.id());
  }
  if (!scope.is_test) run_->report(hook_event(subject, scope.step, outcome));
  const bool is_without_body = argument != nullptr && position.test && argument->runs_without_body(*position.test);
  SkipCause cause = scope.is_test ? report_failed_repetition(*run_, subject, std::move(outcome), is_without_body)
                                  : SkipCause::failure_of(scope.id());
  if (scope.is_test || !is_teardown(scope.step)) block_below(position, cause, effects);
  if (scope.step == Step::engine_start) effects.blocks_run = true;
  return cause;
}

// An attempt that was only cut off, and has no failure of its own, does not use up a retry.
void CrashRecorder::record_attempt(const UnfinishedScope& scope, const ResultPosition& position, bool is_culprit,
                                   Outcome outcome) {
  ArgumentResults& argument = *position.open_argument();
  const std::size_t test = position.test.value_or(0);
  Outcome all = argument.earlier_attempts(test);
  const std::size_t known_attempts = all.attempts;
  // The provider is asked before the attempts are numbered, and a test whose provider has failed is never retried.
  const bool is_in_provider = scope.step == Step::lock_provider;
  for (Failure& failure : outcome.failures) {
    if (is_in_provider) failure.attempt = known_attempts + 1;
    if (failure.attempt <= known_attempts) continue;
    all.attempts = std::max(all.attempts, failure.attempt);
    all.failures.push_back(std::move(failure));
  }
  all.output.append(outcome.output.view());
  all.timing = outcome.timing;

  // In a new process, a name by position might mean a different argument, whose pass would then hide the failure.
  const ClassDefinition& definition = *position.results->plan.definition;
  const std::optional<ExpectedResult> expected = argument.expectation_for(test);
  if (is_culprit && has_next_process_ && expected && are_expected(all.failures, expected->kinds))
    has_expected_culprit_ = true;
  if (has_next_process_ && !is_in_provider && !argument.argument.named_by_position &&
      (!expected || expected->allows_retries()) &&
      may_retry(all, retries_of(definition, definition.tests[test], run_->options))) {
    return argument.set_earlier_attempts(test, all);
  }
  // Without a next process, the crash ends the run. If it were accepted, the verdict would depend on whether any test
  // comes after it.
  if (expected && all.failed() && (has_next_process_ || !is_culprit)) apply_expectation(all, *expected, {});
  if (!all.known.empty()) known_failures_.push_back(position);
  argument.report(test, test_event(scope.subject.view(), all));
}

void CrashRecorder::block_below(const ResultPosition& position, const SkipCause& cause, CrashEffects& effects) {
  if (ArgumentResults* argument = position.open_argument()) {
    argument->skip_within(position.nested, cause, main_thread);
    effects.made_progress = true;
  } else if (position.results != nullptr && !position.argument) {
    effects.class_blocked_by = cause;
  }
}

SkipCause report_failed_repetition(RunState& run, const Subject& test, Outcome outcome, bool is_without_body,
                                   std::string_view nested_class) {
  const char* const purpose =
      is_without_body ? "without its body, to make up for lost teardowns" : "for the tests that depend on it";
  for (Failure& failure : outcome.failures)
    failure.message += "\n  in " + id_of(test) + ", which was run again " + purpose;
  Subject scope{test.class_name, {}, test.argument};
  scope.nested_class = nested_class;
  run.report(hook_event(scope, Step::before_all, outcome));
  return SkipCause::failure_of(hook_id(scope, Step::before_all));
}

}  // namespace argosy::detail
