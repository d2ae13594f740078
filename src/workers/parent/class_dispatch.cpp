#include "workers/parent/class_dispatch.hpp"

#include <algorithm>

#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t most_fruitless_visits = 3;

}  // namespace

std::size_t ClassDispatch::most_sessions() const {
  if (!spreads_) return 1;
  const std::size_t by_default = run_->options.argument_parallelism;
  return results.plan.definition->options.parallel_arguments.value_or(by_default > 1 ? by_default : unlimited);
}

bool ClassDispatch::wants_a_worker() const {
  if (sessions_ == 0) return has_work_left();
  return sessions_ < most_sessions() && pending_.size() > sessions_setting_up_;
}

void ClassDispatch::begin(ClassSession& session) {
  session.start = run_->now();
  ++sessions_;
  ++sessions_setting_up_;
}

void ClassDispatch::take_names(const ClassSession& session, Supplied supplied) {
  const ClassDefinition& definition = *results.plan.definition;
  if (results.knows_arguments()) {
    const std::string difference = pending_.empty() ? "" : difference_from(std::move(supplied.names));
    if (difference.empty()) return;
    const Subject subject{definition.name, {}, {}};
    const Failure failure{Failure::Kind::framework, definition.hooks(MemberKind::argument_supplier).front().where,
                          "the supplier gave other arguments in another process: " + difference,
                          Step::argument_supplier};
    run_->report(HookFailed{subject, failure.step, {&failure, 1}, {run_->now(), {}, session.thread + 1}, {}});
    return block(SkipCause::by_failure_of(hook_id(subject, failure.step)));
  }
  SuppliedArguments arguments;
  for (std::string& name : supplied.names) arguments.list.push_back({std::move(name), {}, arguments.list.size()});
  arguments.named_by_position = supplied.named_by_position;
  results.take_and_choose(std::move(arguments), session.thread);
  for (const std::size_t argument : results.chosen)
    arguments_by_name_.emplace(results.arguments[argument].name, argument);
  for (const std::size_t test : results.plan.layout.tests) tests_by_name_.emplace(definition.tests[test].name, test);
  pending_.assign(results.chosen.begin(), results.chosen.end());
  spreads_ = run_->options.fork_per_argument && !supplied.named_by_position;
  if (run_->options.fork_per_argument && !spreads_ && pending_.size() > 1)
    run_->bus.publish(Warning{named_by_position_text(definition.name, "process")});
  fruitless_ = 0;
}

std::string ClassDispatch::difference_from(std::vector<std::string> names) const {
  std::sort(names.begin(), names.end());
  for (const SuppliedArgument& argument : results.arguments) {
    if (!std::binary_search(names.begin(), names.end(), argument.name)) return in_quotes(argument.name) + " is missing";
  }
  if (names.size() == results.arguments.size()) return {};
  return std::to_string(names.size()) + " instead of " + std::to_string(results.arguments.size());
}

ArgumentBatch ClassDispatch::next_errands(ClassSession& session, bool stopped) {
  if (!std::exchange(session.has_asked, true)) --sessions_setting_up_;
  take_back(session);
  ArgumentBatch errands;
  if (stopped || pending_.empty()) return errands;
  const auto is_suspect = [&](std::size_t argument) { return suspects_.contains(argument); };
  const auto suspect = suspects_.empty() ? pending_.end() : std::find_if(pending_.begin(), pending_.end(), is_suspect);
  session.is_probing = errands.serial = suspect != pending_.end();
  const auto first = session.is_probing ? suspect : pending_.begin();
  const auto last = session.is_probing || spreads_ ? std::next(first) : pending_.end();
  session.errands.assign(first, last);
  pending_.erase(first, last);
  for (const std::size_t argument : session.errands) errands.list.push_back(errand_for(argument));
  errands.are_last = pending_.empty() || (spreads_ && !run_->options.reuse_forks);
  return errands;
}

// A test may rely on what its prerequisites have done to the argument, so those run again after a new set-up.
AssignedArgument ClassDispatch::errand_for(std::size_t argument) {
  AssignedArgument errand{results.arguments[argument].name, {}, {}, {}};
  if (!resumed_.contains(argument) && !results.plan.selection.depends_on_argument()) return errand;
  const ArgumentResults& open = results.open(argument);
  errand.tests.resize(open.statuses.size());
  for (const std::size_t test : open.layout->tests) {
    if (open.statuses[test]) continue;
    add_with_prerequisites(*results.plan.definition, test, errand.tests);
    if (open.has_tried(test)) errand.earlier.emplace(test, open.attempts_at(test));
  }
  return errand;
}

void ClassDispatch::take_result(const TestFinished& result) {
  const std::size_t argument = arguments_by_name_.at(result.subject.argument.value_or(""));
  const std::size_t test = tests_by_name_.at(result.subject.test.value_or(result.subject.class_name));
  if (!results.is_closed(argument) && !results.open(argument).statuses[test]) {
    fruitless_ = 0;
    return results.open(argument).record(test, result);
  }
  if (result.status != Status::failed) return;
  CrashRecorder(*run_, false)
      .fail_a_repeated_prerequisite(result.subject, {result.failures.begin(), result.failures.end()}, result.timing,
                                    result.output);
}

void ClassDispatch::block(const SkipCause& cause) {
  blocked_ = true;
  if (!results.knows_arguments()) results.skip_rest(cause, main_thread);
  for (const std::size_t argument : std::exchange(pending_, {})) results.skip_argument(argument, cause, main_thread);
}

void ClassDispatch::take_back(ClassSession& session) {
  std::vector<std::size_t> unsettled;
  for (const std::size_t argument : std::exchange(session.errands, {})) {
    ArgumentResults& open = results.open(argument);
    // No set-up is paid for tests that could only be skipped.
    for (const std::size_t test : open.layout->tests) {
      if (const auto obstacle = open.statuses[test] || run_->stopped() ? std::nullopt : open.obstacle_for(test))
        open.skip(test, *obstacle, session.thread);
    }
    if (open.is_settled()) {
      results.close(argument);
    } else {
      unsettled.push_back(argument);
      resumed_.insert(argument);
    }
  }
  pending_.insert(pending_.begin(), unsettled.begin(), unsettled.end());
}

void ClassDispatch::end(ClassSession& session) {
  const std::size_t left_before = pending_.size();
  const bool has_asked = std::exchange(session.has_asked, true);
  if (!has_asked) --sessions_setting_up_;
  --sessions_;
  take_back(session);
  const bool left_work = has_asked ? pending_.size() > left_before : has_work_left();
  if (!left_work || run_->stopped()) return;
  if (results.arguments.size() > 1 && results.arguments.front().named_by_position &&
      !std::exchange(has_warned_, true)) {
    run_->bus.publish(
        Warning{"a new process goes on with " + id_of({results.plan.definition->name, {}, {}}) +
                ", whose arguments are named by their positions: if their order differs there, so do the names"});
  }
  if (++fruitless_ <= most_fruitless_visits) return;
  block(CrashRecorder(*run_, false)
            .blame_the_run(Failure::Kind::crash,
                           "no worker came any further with " + id_of({results.plan.definition->name, {}, {}}), {}));
}

void ClassDispatch::note_culprit(const ClassSession& session, const ResultPosition& position, Step step,
                                 const SkipCause& cause) {
  if (position.test || (position.argument && !is_teardown(step))) fruitless_ = 0;
  if (session.is_probing && !unexplained_.empty()) unexplained_.pop_back();
  if (!position.argument && !is_teardown(step)) block(cause);
}

void ClassDispatch::note_suspects(const std::vector<StepSnapshot>& suspects, Failure failure, OutputText output) {
  for (const StepSnapshot& suspect : suspects) {
    failure.message += "\n  running: " + suspect.id();
    const std::optional<std::size_t> argument = ResultPosition(&results, suspect).argument;
    if (argument && suspects_.insert(*argument).second) fruitless_ = 0;
  }
  unexplained_.emplace_back(std::move(failure), std::move(output));
}

void ClassDispatch::finish(const SkipCause& cause) {
  for (auto& [failure, output] : std::exchange(unexplained_, {}))
    CrashRecorder(*run_, false)
        .blame_the_run(failure.kind, failure.message + "\n  none of these was seen to do so alone", output);
  results.skip_rest(cause, main_thread);
  arguments_by_name_ = {};
  results.finish();
}

}  // namespace argosy::detail
