#include "recovery/crash_recorder.hpp"

#include <algorithm>

#include "lifecycle/scope_steps.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

Location place_of(const ResultPosition& position, Step step) {
  if (position.results == nullptr) return {};
  const ClassDefinition& definition = *position.results->plan.definition;
  if (const std::optional<MemberKind> kind = hook_kind_of(step); kind && !definition.hooks(*kind).empty())
    return definition.hooks(*kind).back().where;
  return position.test ? definition.tests[*position.test].body.where : definition.where;
}

template <class List, class Predicate>
std::optional<std::size_t> position_in(const List& list, Predicate predicate) {
  const auto found = std::find_if(list.begin(), list.end(), predicate);
  if (found == list.end()) return std::nullopt;
  return static_cast<std::size_t>(found - list.begin());
}

}  // namespace

std::optional<StepSnapshot> take_culprit(std::vector<StepSnapshot>& snapshots, const platform::Crash* death) {
  if (death != nullptr && death->is_written_off) return std::nullopt;
  const ScopeKey scope = death != nullptr && !death->from_outside ? death->scope : 0;
  auto found = std::find_if(snapshots.begin(), snapshots.end(),
                            [&](const StepSnapshot& snapshot) { return snapshot.scope == scope; });
  if (snapshots.size() == 1) found = snapshots.begin();
  if (found == snapshots.end()) return std::nullopt;
  StepSnapshot culprit = std::move(*found);
  snapshots.erase(found);
  return culprit;
}

ResultPosition::ResultPosition(ClassResults* of_class, const StepSnapshot& snapshot) {
  const Subject subject = snapshot.subject.view();
  if (of_class == nullptr || subject.class_name.empty()) return;
  results = of_class;
  const ClassDefinition& definition = *results->plan.definition;
  if (subject.argument || !definition.has_supplier()) {
    argument = position_in(results->arguments,
                           [&](const SuppliedArgument& known) { return known.name == subject.argument.value_or(""); });
  }
  if (snapshot.is_test) {
    test = position_in(definition.tests, [&](const TestDefinition& known) {
      return known.name == subject.test.value_or(definition.name);
    });
  }
}

SkipCause CrashRecorder::blame(const ResultPosition& position, StepSnapshot snapshot, Failure::Kind kind,
                               std::string message) {
  snapshot.unsettled.push_back({kind, place_of(position, snapshot.step), std::move(message)});
  return fail(position, snapshot);
}

void CrashRecorder::excuse(const ResultPosition& position, StepSnapshot snapshot) {
  if (position.results != nullptr) {
    const ClassDefinition& definition = *position.results->plan.definition;
    const bool expected = position.test && definition.tests[*position.test].options.should_fail;
    if (expected || definition.is_intercepted) snapshot.unsettled.clear();
  }
  if (snapshot.settled.empty() && snapshot.unsettled.empty()) return end_step(snapshot, Status::skipped);
  // An attempt that was only cut off does not use up a retry.
  if (snapshot.unsettled.empty()) snapshot.attempt = snapshot.settled.back().attempt;
  fail(position, snapshot);
}

void CrashRecorder::end_step(StepSnapshot& snapshot, Status status) {
  snapshot.timing.duration = run_->now() - snapshot.timing.start;
  run_->bus.publish(StepFinished{snapshot.subject.view(), snapshot.step, status, snapshot.timing});
}

SkipCause CrashRecorder::fail(const ResultPosition& position, StepSnapshot& snapshot) {
  end_step(snapshot, Status::failed);
  std::vector<Failure>& failures = snapshot.settled;
  for (Failure& failure : snapshot.unsettled) {
    failure.step = snapshot.step;
    failure.attempt = snapshot.attempt;
    if (failure.where.file.empty()) failure.where = place_of(position, snapshot.step);
    failures.push_back(std::move(failure));
  }
  const Subject subject = snapshot.subject.view();
  const bool is_open = position.argument && !position.results->is_closed(*position.argument);
  ArgumentResults* argument = is_open ? &position.results->open(*position.argument) : nullptr;
  if (argument != nullptr && position.test && !argument->statuses[*position.test]) {
    Attempts tried = argument->attempts_at(*position.test);
    tried.count = snapshot.attempt;
    tried.failures.insert(tried.failures.end(), failures.begin(), failures.end());
    tried.output.append(snapshot.output);
    const ClassDefinition& definition = *position.results->plan.definition;
    // In a new process, its name might lead to another argument, whose pass would then make up for the failure.
    if (!may_retry_ || argument->argument.named_by_position ||
        tried.count > retries_of(definition, definition.tests[*position.test], run_->options)) {
      argument->record(*position.test, {subject,
                                        Status::failed,
                                        tried.failures,
                                        {},
                                        {},
                                        tried.count,
                                        snapshot.timing,
                                        {tried.output.out, tried.output.err}});
    } else {
      argument->note_attempts(*position.test, tried);
    }
    return SkipCause::by_failure_of(id_of(subject));
  }

  const Output output{snapshot.output.out, snapshot.output.err};
  if (!snapshot.is_test) run_->report(HookFailed{subject, snapshot.step, failures, snapshot.timing, output});
  SkipCause cause = snapshot.is_test ? fail_a_repeated_prerequisite(subject, failures, snapshot.timing, output)
                                     : SkipCause::by_failure_of(hook_id(subject, snapshot.step));
  if (argument != nullptr && (snapshot.is_test || !is_teardown(snapshot.step))) argument->skip_rest(cause, main_thread);
  return cause;
}

SkipCause CrashRecorder::fail_a_repeated_prerequisite(const Subject& test, std::vector<Failure> failures,
                                                      const Timing& timing, const Output& output) {
  for (Failure& failure : failures)
    failure.message += "\n  in " + id_of(test) + ", which was run again for the tests that depend on it";
  const Subject argument{test.class_name, {}, test.argument};
  run_->report(HookFailed{argument, Step::before_all, failures, timing, output});
  return SkipCause::by_failure_of(hook_id(argument, Step::before_all));
}

SkipCause CrashRecorder::blame_the_run(Failure::Kind kind, std::string message, const OutputText& output) {
  const Failure failure{kind, {}, std::move(message)};
  run_->report(HookFailed{{}, Step::engine_end, {&failure, 1}, {run_->now()}, {output.out, output.err}});
  return {std::string(first_line(failure.message)), std::string(run_id)};
}

void CrashRecorder::warn_of(const std::vector<std::string>& lost_teardowns) {
  if (!lost_teardowns.empty())
    run_->bus.publish(
        Warning{"teardown did not run to its end, as its process was lost: " + join(lost_teardowns, ", ")});
}

std::optional<std::string> owed_after_each(const ResultPosition& position, const StepSnapshot& snapshot) {
  if (!position.test || snapshot.step < Step::before_each || snapshot.step > Step::after_each) return std::nullopt;
  const ClassDefinition& definition = *position.results->plan.definition;
  if (!definition.has_either(MemberKind::before_each, MemberKind::after_each)) return std::nullopt;
  return "after_each of " + id_of(snapshot.subject.view());
}

std::vector<std::string> teardowns_above(RunState& run, std::size_t process, const ResultPosition& position,
                                         const StepSnapshot& snapshot) {
  const Subject subject = snapshot.subject.view();
  std::vector<std::string> hooks =
      run.debts.among(process, {hook_id({subject.class_name, {}, subject.argument}, Step::after_all),
                                hook_id({subject.class_name, {}, {}}, Step::conclude), std::string(engine_debt)});
  if (std::optional<std::string> own = owed_after_each(position, snapshot))
    hooks.insert(hooks.begin(), std::move(*own));
  return hooks;
}

}  // namespace argosy::detail
