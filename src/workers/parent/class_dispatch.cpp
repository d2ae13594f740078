#include "workers/parent/class_dispatch.hpp"

#include <algorithm>

#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t most_sessions_without_progress = 3;
constexpr std::size_t first_batch_after_a_loss = 64;

}  // namespace

std::size_t ClassDispatch::most_sessions() const {
  if (!spreads_arguments_) return 1;
  const std::size_t by_default = run_->options.argument_parallelism;
  return results.plan.definition->options.parallel_arguments.value_or(by_default > 1 ? by_default : unlimited);
}

bool ClassDispatch::wants_a_worker() const {
  if (sessions_ == 0) return has_work_left();
  return sessions_ < most_sessions() && pending_.size() > sessions_setting_up_;
}

void ClassDispatch::begin(ClassSession& session, Assignment& assignment) {
  session.start = run_->now();
  ++sessions_;
  ++sessions_setting_up_;
  if (results.knows_arguments() && !names_digest_) names_digest_ = digest_of_names(results.arguments);
  assignment.known_names = names_digest_;
  assignment.broken_latches.assign(broken_latches_.begin(), broken_latches_.end());
}

void ClassDispatch::take_names(const ClassSession& session, Supplied supplied) {
  const ClassDefinition& definition = *results.plan.definition;
  if (results.knows_arguments()) {
    if (supplied.has_known_names || pending_.empty()) return;
    const std::string difference = difference_from(std::move(supplied.names));
    if (difference.empty()) return;
    Outcome outcome = failed_outcome(
        {Failure::Kind::framework, definition.hooks(MemberKind::argument_supplier).front().where,
         "the supplier gave other arguments in another process: " + difference, Step::argument_supplier});
    outcome.timing = run_->timing_now(session.thread);
    run_->report(hook_event(results.subject(), Step::argument_supplier, outcome));
    return skip_pending(SkipCause::failure_of(hook_id(results.subject(), Step::argument_supplier)));
  }
  SuppliedArguments arguments;
  for (std::string& name : supplied.names) arguments.list.push_back({std::move(name), {}, arguments.list.size()});
  for (auto& [index, tags] : supplied.tags) arguments.list.at(index).tags = std::move(tags);
  arguments.named_by_position = supplied.named_by_position;
  results.set_and_choose_arguments(std::move(arguments), session.thread);
  for (const std::size_t argument : results.chosen)
    arguments_by_name_.emplace(results.arguments[argument].name, argument);
  for (const std::size_t test : results.plan.layout.tests) tests_by_name_.emplace(definition.tests[test].name, test);
  pending_.assign(results.chosen.begin(), results.chosen.end());
  spreads_arguments_ = run_->options.fork_per_argument && !supplied.named_by_position;
  if (run_->options.fork_per_argument && !spreads_arguments_ && pending_.size() > 1)
    run_->bus.publish(Warning{named_by_position_text(definition.name, "process")});
  sessions_without_progress_ = 0;
}

std::string ClassDispatch::difference_from(std::vector<std::string> names) const {
  std::ranges::sort(names);
  for (const SuppliedArgument& argument : results.arguments) {
    if (!std::ranges::binary_search(names, argument.name)) return in_quotes(argument.name) + " is missing";
  }
  if (names.size() == results.arguments.size()) return {};
  return std::to_string(names.size()) + " instead of " + std::to_string(results.arguments.size());
}

// A worker normally gets all arguments in one batch, so that its scheduler is free to order them. Once the class has
// lost a worker, the batches start small and double. Otherwise each crash would cost time for every argument.
std::size_t ClassDispatch::batch_size(const ClassSession& session) const {
  if (spreads_arguments_) return 1;
  if (!has_lost_a_worker_) return pending_.size();
  const std::size_t width = std::min(results.plan.argument_parallelism, pending_.size());
  return std::min(pending_.size(), std::max({first_batch_after_a_loss, 2 * width, 2 * session.batch.size()}));
}

ArgumentBatch ClassDispatch::next_batch(ClassSession& session, bool is_stopped) {
  if (!std::exchange(session.has_asked_for_batch, true)) --sessions_setting_up_;
  const std::size_t size = batch_size(session);
  take_back(session);
  ArgumentBatch batch;
  if (is_stopped || pending_.empty()) return batch;

  std::erase_if(suspect_arguments_, [&](std::size_t argument) { return results.is_closed(argument); });
  const auto is_suspect = [&](std::size_t argument) { return suspect_arguments_.contains(argument); };
  const auto suspect = suspect_arguments_.empty() ? pending_.end() : std::ranges::find_if(pending_, is_suspect);
  session.is_probing = batch.is_serial = suspect != pending_.end();
  const auto first = session.is_probing ? suspect : pending_.begin();
  const auto last =
      std::next(first, session.is_probing ? 1 : static_cast<std::ptrdiff_t>(std::max<std::size_t>(size, 1)));
  session.batch.assign(first, last);
  pending_.erase(first, last);
  for (const std::size_t argument : session.batch) batch.arguments.push_back(assign(argument));
  batch.is_last = pending_.empty() || (spreads_arguments_ && !run_->options.reuse_forks);
  return batch;
}

// A test may rely on what its prerequisites have done to the argument. A new worker sets the argument up anew, so it
// runs the prerequisites of the remaining tests again, even if they already have a result.
AssignedArgument ClassDispatch::assign(std::size_t argument) {
  AssignedArgument assigned{results.arguments[argument].name, argument};
  if (!resumed_.contains(argument) && !results.plan.selection.depends_on_argument()) return assigned;
  const ArgumentResults& open = results.open(argument);
  assigned.tests.resize(open.statuses.size());
  for (const std::size_t test : open.layout->tests) {
    if (!open.statuses[test]) add_with_prerequisites(*results.plan.definition, test, assigned.tests);
  }
  for (const std::size_t test : open.layout->tests) {
    if (Outcome earlier = open.earlier_attempts(test); assigned.tests[test] && earlier.attempts > 0)
      assigned.earlier_attempts.emplace(test, std::move(earlier));
  }
  make_up_tests_.assign(argument, assigned);
  results.open(argument).without_body = assigned.without_body;
  return assigned;
}

void ClassDispatch::take_result(const TestFinished& result) {
  const std::size_t argument = arguments_by_name_.at(result.subject.argument.value_or(""));
  const std::size_t test = tests_by_name_.at(result.subject.test.value_or(result.subject.class_name));
  if (results.is_closed(argument) || results.open(argument).statuses[test])
    return take_repeated_result(argument, test, result);
  sessions_without_progress_ = 0;
  if (result.attempts == 0 && resumed_.contains(argument)) {
    results.open(argument).skip(test, true_cause_of_skip(argument, test, result), result.timing.thread - 1);
  } else {
    results.open(argument).report(test, result);
  }
}

// The test is a prerequisite or a make-up test that a new worker has run again. It keeps its result, but it must pass.
void ClassDispatch::take_repeated_result(std::size_t argument, std::size_t test, const TestFinished& result) {
  const bool is_make_up = make_up_tests_.finish(argument, test);
  const bool is_without_body = !results.is_closed(argument) && results.open(argument).runs_without_body(test);
  if (!result.known.empty()) {
    // The test is listed as flaky. Its dependants are skipped, as they would have been if it had failed the first time.
    const std::string reason = id_of(result.subject) + " had passed, but is a known failure in a new worker";
    run_->bus.publish(Warning{reason + ": " + std::string(first_line(result.failures.front().message))});
    failed_repetitions_.try_emplace(argument, SkipCause{reason});
    return;
  }
  Outcome outcome;
  outcome.timing = result.timing;
  outcome.output.append(result.output);
  std::string_view nested_class;
  if (result.status == Status::failed) {
    outcome.failures.assign(result.failures.begin(), result.failures.end());
  } else if (result.status == Status::skipped && result.attempts > 0 && result.blocked_by.empty() &&
             !results.is_closed(argument) && results.open(argument).statuses[test] != Status::skipped) {
    outcome.failures.push_back({Failure::Kind::framework, results.plan.definition->tests[test].body.where,
                                "it had passed, but now skipped: " + std::string(result.skip_reason)});
  } else if (is_make_up && result.attempts == 0 && result.blocked_by.empty()) {
    const ClassDefinition& definition = *results.plan.definition;
    const NestedIndex skipped = skipped_set_ups_[argument].nested;
    if (skipped && definition.is_within(definition.tests[test].nested, skipped))
      nested_class = definition.nested[*skipped].name;
    outcome.failures.push_back({Failure::Kind::framework, results.plan.definition->tests[test].body.where,
                                "its set-up had passed, but now skipped: " + std::string(result.skip_reason)});
  } else {
    return;
  }
  failed_repetitions_.insert_or_assign(
      argument, report_failed_repetition(*run_, result.subject, std::move(outcome), is_without_body, nested_class));
}

// A new worker does not know the results from before its start, so the reason that it gives for not running a test of a
// resumed argument can be wrong. Returns the right cause.
SkipCause ClassDispatch::true_cause_of_skip(std::size_t argument, std::size_t test, const TestFinished& result) {
  const ArgumentResults& open = results.open(argument);
  if (std::optional<SkipCause> obstacle = open.obstacle_for(test)) return *obstacle;
  // A skip by the author's wish must not hide that the worker has blocked the test.
  if (const auto known = failed_repetitions_.find(argument);
      known != failed_repetitions_.end() && (!known->second.blocked_by.empty() || result.blocked_by.empty()))
    return known->second;
  const ArgumentSkipped& skipped = skipped_set_ups_[argument];
  const ClassDefinition& definition = *results.plan.definition;
  const NestedIndex nested =
      definition.is_within(definition.tests[test].nested, skipped.nested) ? skipped.nested : std::nullopt;
  if (!result.blocked_by.empty() || !open.has_begun_tests(nested))
    return {std::string(result.skip_reason), std::string(result.blocked_by)};
  Subject scope = open.subject();
  if (nested) scope.nested_class = definition.nested[*nested].name;
  // This is called for each test, but RunState publishes equal failures of a hook only once.
  return report_skipped_repetition(scope, skipped.hook, result.skip_reason);
}

// Tests that a set-up has once let run must not be skipped only because the set-up skips when it is repeated.
SkipCause ClassDispatch::report_skipped_repetition(const Subject& scope, Step step, std::string_view reason) {
  Outcome outcome = failed_outcome(
      {Failure::Kind::framework, results.plan.definition->where,
       "the set-up had passed, but skipped when it was run again in another process: " + std::string(reason), step});
  outcome.timing = run_->timing_now(main_thread);
  run_->report(hook_event(scope, step, outcome));
  return SkipCause::failure_of(hook_id(scope, step));
}

bool ClassDispatch::has_passed_set_up() {
  if (results.plan.definition->has_supplier()) return results.knows_arguments();
  return results.is_open(0) && results.open(0).has_begun_tests(std::nullopt);
}

void ClassDispatch::take_class_skip(ClassSession& session, const SkipCause& cause) {
  take_back(session);
  const bool is_new_skip = cause.blocked_by.empty() && has_work_left() && has_passed_set_up();
  const Subject scope = cause.hook == Step::engine_start ? Subject() : results.subject();
  skip_pending(is_new_skip ? report_skipped_repetition(scope, cause.hook, cause.reason) : cause);
}

void ClassDispatch::take_argument_skip(const ArgumentSkipped& message) {
  const std::size_t argument = arguments_by_name_.at(message.argument);
  if (resumed_.contains(argument)) skipped_set_ups_[argument] = message;
}

void ClassDispatch::block(ClassSession& session, const SkipCause& cause) {
  take_back(session);
  skip_pending(cause);
}

void ClassDispatch::skip_pending(const SkipCause& cause) {
  is_blocked_ = true;
  make_up_tests_.cancel_all();
  if (!results.knows_arguments()) results.skip_rest(cause, main_thread);
  for (const std::size_t argument : std::exchange(pending_, {})) results.skip_argument(argument, cause, main_thread);
}

void ClassDispatch::take_back(ClassSession& session) {
  std::vector<std::size_t> unfinished;
  for (const std::size_t argument : std::exchange(session.batch, {})) {
    if (!results.is_open(argument)) {
      // No test of this argument has a result, so the next worker runs all its steps in any case.
      make_up_tests_.forget_lost_teardowns(argument);
      if (!results.is_closed(argument)) unfinished.push_back(argument);
      continue;
    }
    failed_repetitions_.erase(argument);
    ArgumentResults& open = results.open(argument);
    // Tests that can only be skipped are skipped here, so that no worker sets the argument up just for them.
    for (const std::size_t test : open.layout->tests) {
      if (open.statuses[test] || run_->stopped()) continue;
      if (const std::optional<SkipCause> obstacle = open.obstacle_for(test)) open.skip(test, *obstacle, session.thread);
    }
    make_up_tests_.choose_for(argument);
    if (open.has_all_results() && !make_up_tests_.has_any_for(argument)) {
      results.close(argument);
    } else {
      unfinished.push_back(argument);
      resumed_.insert(argument);
    }
  }
  pending_.insert(pending_.begin(), unfinished.begin(), unfinished.end());
}

void ClassDispatch::end(ClassSession& session) {
  const std::size_t pending_before = pending_.size();
  const bool had_asked = std::exchange(session.has_asked_for_batch, true);
  if (!had_asked) --sessions_setting_up_;
  --sessions_;
  take_back(session);
  const bool has_left_work = had_asked ? pending_.size() > pending_before : has_work_left();
  if (!has_left_work || run_->stopped()) return;
  const bool is_named_by_position = results.arguments.size() > 1 && results.arguments.front().named_by_position;
  if (!std::exchange(has_lost_a_worker_, true) && is_named_by_position) {
    run_->bus.publish(
        Warning{"a new process goes on with " + id_of(results.subject()) +
                ", whose arguments are named by their positions: if their order differs there, so do the names"});
  }
  if (++sessions_without_progress_ <= most_sessions_without_progress) return;
  skip_pending(run_->report_run_failure(
      {Failure::Kind::crash, {}, "no worker came any further with " + id_of(results.subject())}));
}

void ClassDispatch::note_effects(ClassSession& session, const CrashEffects& effects) {
  if (effects.made_progress) sessions_without_progress_ = 0;
  if (effects.is_expected) {
    make_up_tests_.note_lost_teardowns(effects);
  } else if (effects.culprit_argument && !effects.is_retried) {
    // The run has failed. The culprit may be a step of the make-up itself, which would lose the next worker too.
    make_up_tests_.cancel(*effects.culprit_argument);
  } else if (effects.is_unexplained && run_->expectations.may_end_process(*results.plan.definition)) {
    // The crash may turn out to be an expected one when the suspects run alone.
    make_up_tests_.note_lost_teardowns(effects);
  }
  if (effects.class_blocked_by) block(session, *effects.class_blocked_by);
}

void ClassDispatch::note_unexplained(UnexplainedCrash crash) {
  for (const UnfinishedScope& suspect : crash.suspects) {
    const std::optional<std::size_t> argument = ResultPosition(&results, suspect).argument;
    if (argument && suspect_arguments_.insert(*argument).second) sessions_without_progress_ = 0;
  }
  unexplained_.push_back(std::move(crash));
}

void ClassDispatch::explain(const ClassSession& session, const CrashEffects& effects,
                            const platform::ExitStatus& status) {
  if (!session.is_probing || effects.culprit.empty()) return;
  const auto is_culprit = [&](const UnfinishedScope& suspect) { return suspect.id() == effects.culprit; };
  const auto repeated = std::ranges::find_if(unexplained_, [&](const UnexplainedCrash& crash) {
    // A crash that nothing can forgive must not be replaced by one that is expected, or that a retry may forgive.
    const bool would_be_forgiven =
        crash.outcome.failures.front().unforgivable && (effects.is_retried || effects.is_expected);
    return crash.status == status && !would_be_forgiven && std::ranges::any_of(crash.suspects, is_culprit);
  });
  if (repeated == unexplained_.end()) return;
  std::vector<std::string> others;
  for (const UnfinishedScope& suspect : repeated->suspects) {
    if (effects.is_expected && !is_culprit(suspect)) others.push_back(suspect.id());
  }
  if (!others.empty()) {
    run_->bus.publish(Warning{"the end of a worker is put down to the expected crash of " + effects.culprit +
                              ", but these were running too: " + join(others, ", ")});
  }
  unexplained_.erase(repeated);
}

// A latch opens only if all tests that use it run again together. That is certain only if none of them has finished and
// the culprit is retried, because the culprit may be a user of the latch that never got as far as asking for it.
void ClassDispatch::note_latches(const std::vector<LatchInUse>& latches, bool culprit_is_retried) {
  for (const LatchInUse& latch : latches) {
    if (latch.has_finished_user || !culprit_is_retried) broken_latches_.insert(latch.name);
  }
}

void ClassDispatch::report_unexplained() {
  for (UnexplainedCrash& crash : std::exchange(unexplained_, {})) {
    Failure& failure = crash.outcome.failures.front();
    failure.message += "\n  none of these was seen to do so alone";
    run_->report_run_failure(std::move(failure), std::move(crash.outcome.output));
  }
}

void ClassDispatch::finish(const SkipCause& cause) {
  report_unexplained();
  results.skip_rest(cause, main_thread);
  arguments_by_name_ = {};
  results.finish();
}

}  // namespace argosy::detail
