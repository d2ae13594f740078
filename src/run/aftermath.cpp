#include "run/aftermath.hpp"

#include <algorithm>

#include "run/scope_steps.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

Location place_of(const Standing& standing, Step step) {
  if (standing.account == nullptr) return {};
  const ClassDefinition& definition = *standing.account->plan.definition;
  if (const std::optional<MemberKind> kind = hook_kind_of(step); kind && !definition.hooks(*kind).empty())
    return definition.hooks(*kind).back().where;
  return standing.test ? definition.tests[*standing.test].body.where : definition.where;
}

template <class List, class Predicate>
std::optional<std::size_t> position_in(const List& list, Predicate predicate) {
  const auto found = std::find_if(list.begin(), list.end(), predicate);
  if (found == list.end()) return std::nullopt;
  return static_cast<std::size_t>(found - list.begin());
}

}  // namespace

std::optional<Casualty> take_culprit(std::vector<Casualty>& casualties, const platform::Death* death) {
  if (death != nullptr && death->is_written_off) return std::nullopt;
  const ScopeKey scope = death != nullptr && !death->from_outside ? death->scope : 0;
  auto found = std::find_if(casualties.begin(), casualties.end(),
                            [&](const Casualty& casualty) { return casualty.scope == scope; });
  if (casualties.size() == 1) found = casualties.begin();
  if (found == casualties.end()) return std::nullopt;
  Casualty culprit = std::move(*found);
  casualties.erase(found);
  return culprit;
}

Standing::Standing(ClassAccount* of_class, const Casualty& casualty) {
  const Subject subject = casualty.subject.view();
  if (of_class == nullptr || subject.class_name.empty()) return;
  account = of_class;
  const ClassDefinition& definition = *account->plan.definition;
  if (subject.argument || !definition.has_supplier()) {
    argument = position_in(account->arguments,
                           [&](const SuppliedArgument& known) { return known.name == subject.argument.value_or(""); });
  }
  if (casualty.is_test) {
    test = position_in(definition.tests, [&](const TestDefinition& known) {
      return known.name == subject.test.value_or(definition.name);
    });
  }
}

Blockage Aftermath::blame(const Standing& standing, Casualty casualty, Failure::Kind kind, std::string message) {
  casualty.unsettled.push_back({kind, place_of(standing, casualty.step), std::move(message)});
  return fail(standing, casualty);
}

void Aftermath::excuse(const Standing& standing, Casualty casualty) {
  if (standing.account != nullptr) {
    const ClassDefinition& definition = *standing.account->plan.definition;
    const bool expected = standing.test && definition.tests[*standing.test].options.should_fail;
    if (expected || definition.is_intercepted) casualty.unsettled.clear();
  }
  if (casualty.settled.empty() && casualty.unsettled.empty()) return end_step(casualty, Status::skipped);
  // An attempt that was only cut off does not use up a retry.
  if (casualty.unsettled.empty()) casualty.attempt = casualty.settled.back().attempt;
  fail(standing, casualty);
}

void Aftermath::end_step(Casualty& casualty, Status status) {
  casualty.timing.duration = run_->now() - casualty.timing.start;
  run_->bus.publish(StepFinished{casualty.subject.view(), casualty.step, status, casualty.timing});
}

Blockage Aftermath::fail(const Standing& standing, Casualty& casualty) {
  end_step(casualty, Status::failed);
  std::vector<Failure>& failures = casualty.settled;
  for (Failure& failure : casualty.unsettled) {
    failure.step = casualty.step;
    failure.attempt = casualty.attempt;
    if (failure.where.file.empty()) failure.where = place_of(standing, casualty.step);
    failures.push_back(std::move(failure));
  }
  const Subject subject = casualty.subject.view();
  const bool is_open = standing.argument && !standing.account->is_closed(*standing.argument);
  ArgumentAccount* argument = is_open ? &standing.account->open(*standing.argument) : nullptr;
  if (argument != nullptr && standing.test && !argument->results[*standing.test]) {
    Attempts tried = argument->attempts_at(*standing.test);
    tried.count = casualty.attempt;
    tried.failures.insert(tried.failures.end(), failures.begin(), failures.end());
    tried.output.append(casualty.output);
    const ClassDefinition& definition = *standing.account->plan.definition;
    // In a new process, its name might lead to another argument, whose pass would then make up for the failure.
    if (!may_retry_ || argument->argument.named_by_position ||
        tried.count > retries_of(definition, definition.tests[*standing.test], run_->options)) {
      argument->record(*standing.test, {subject,
                                        Status::failed,
                                        tried.failures,
                                        {},
                                        {},
                                        tried.count,
                                        casualty.timing,
                                        {tried.output.out, tried.output.err}});
    } else {
      argument->note_attempts(*standing.test, tried);
    }
    return Blockage::by_failure_of(id_of(subject));
  }

  const Output output{casualty.output.out, casualty.output.err};
  if (!casualty.is_test) run_->report(HookFailed{subject, casualty.step, failures, casualty.timing, output});
  Blockage cause = casualty.is_test ? fail_a_repeated_prerequisite(subject, failures, casualty.timing, output)
                                    : Blockage::by_failure_of(hook_id(subject, casualty.step));
  if (argument != nullptr && (casualty.is_test || !is_teardown(casualty.step))) argument->skip_rest(cause, main_thread);
  return cause;
}

Blockage Aftermath::fail_a_repeated_prerequisite(const Subject& test, std::vector<Failure> failures,
                                                 const Timing& timing, const Output& output) {
  for (Failure& failure : failures)
    failure.message += "\n  in " + id_of(test) + ", which was run again for the tests that depend on it";
  const Subject argument{test.class_name, {}, test.argument};
  run_->report(HookFailed{argument, Step::before_all, failures, timing, output});
  return Blockage::by_failure_of(hook_id(argument, Step::before_all));
}

Blockage Aftermath::blame_the_run(Failure::Kind kind, std::string message, const OutputText& output) {
  const Failure failure{kind, {}, std::move(message)};
  run_->report(HookFailed{{}, Step::engine_end, {&failure, 1}, {run_->now()}, {output.out, output.err}});
  return {std::string(first_line(failure.message)), std::string(run_id)};
}

void Aftermath::warn_of(const std::vector<std::string>& lost_teardowns) {
  if (!lost_teardowns.empty())
    run_->bus.publish(
        Warning{"teardown did not run to its end, as its process was lost: " + join(lost_teardowns, ", ")});
}

std::optional<std::string> owed_after_each(const Standing& standing, const Casualty& casualty) {
  if (!standing.test || casualty.step < Step::before_each || casualty.step > Step::after_each) return std::nullopt;
  const ClassDefinition& definition = *standing.account->plan.definition;
  if (!definition.has_either(MemberKind::before_each, MemberKind::after_each)) return std::nullopt;
  return "after_each of " + id_of(casualty.subject.view());
}

std::vector<std::string> teardowns_above(RunState& run, std::size_t process, const Standing& standing,
                                         const Casualty& casualty) {
  const Subject subject = casualty.subject.view();
  std::vector<std::string> hooks =
      run.debts.among(process, {hook_id({subject.class_name, {}, subject.argument}, Step::after_all),
                                hook_id({subject.class_name, {}, {}}, Step::conclude), std::string(engine_debt)});
  if (std::optional<std::string> own = owed_after_each(standing, casualty))
    hooks.insert(hooks.begin(), std::move(*own));
  return hooks;
}

}  // namespace argosy::detail
