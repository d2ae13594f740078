#include "lifecycle/class_results.hpp"

#include <algorithm>

#include "platform/crash.hpp"
#include "registry/sort_by.hpp"

namespace argosy::detail {
namespace {

SkipCause disabled(const ClassPlan& plan, std::size_t test) {
  const std::string why =
      plan.definition->tests[test].options.disabled.value_or(plan.definition->options.disabled.value_or(""));
  return {why.empty() ? "disabled" : "disabled: " + why, {}};
}

Subject subject_of_argument(const ClassDefinition& definition, const SuppliedArgument& argument) {
  if (!definition.has_supplier()) return {definition.name, std::nullopt, std::nullopt};
  return {definition.name, std::nullopt, argument.name};
}

}  // namespace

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

bool ArgumentResults::is_settled() const {
  return std::all_of(layout->tests.begin(), layout->tests.end(),
                     [&](std::size_t test) { return statuses[test].has_value(); });
}

Attempts ArgumentResults::attempts_at(std::size_t test) const {
  if (!has_earlier_) return {};
  const auto hold = run_->bus.hold();
  const auto found = earlier_.find(test);
  return found == earlier_.end() ? Attempts{} : found->second;
}

void ArgumentResults::note_attempts(std::size_t test, const Attempts& attempts) {
  const auto hold = run_->bus.hold();
  earlier_[test] = attempts;
  has_earlier_ = true;
}

void ArgumentResults::record(std::size_t test, const TestFinished& result) {
  const auto hold = run_->bus.hold();
  if (statuses[test]) return;
  statuses[test] = result.status;
  if (result.status == Status::failed && plan_->definition->options.stop_on_failure && stopped_by == unlimited)
    stopped_by = test;
  run_->report(result);
}

void ArgumentResults::skip(std::size_t test, const SkipCause& skip_cause, ThreadId thread) {
  const auto hold = run_->bus.hold();
  if (statuses[test]) return;
  if (const auto [count, failures, output] = attempts_at(test); !failures.empty()) {
    return record(test, {subject_of(test),
                         Status::failed,
                         failures,
                         {},
                         {},
                         count,
                         {run_->now(), {}, thread + 1},
                         {output.out, output.err}});
  }
  statuses[test] = Status::skipped;
  run_->report_skipped(subject_of(test), plan_->test_disabled[test] ? disabled(*plan_, test) : skip_cause, thread,
                       argument.named_by_position);
}

void ArgumentResults::skip_rest(const SkipCause& skip_cause, ThreadId thread) {
  for (const std::size_t test : layout->tests) skip(test, skip_cause, thread);
}

std::optional<SkipCause> ArgumentResults::obstacle_for(std::size_t test) const {
  if (plan_->test_disabled[test]) return disabled(*plan_, test);
  if (const std::size_t culprit = stopped_by; culprit != unlimited) {
    const std::string id = id_of(subject_of(culprit));
    return SkipCause{"the class stops on failure, and " + id + " failed", id};
  }
  for (const std::size_t prerequisite : plan_->definition->tests[test].prerequisites) {
    const std::optional<Status> result = statuses[prerequisite];
    if (!result || result == Status::passed || result == Status::flaky) continue;
    const std::string id = id_of(subject_of(prerequisite));
    if (result == Status::failed) return SkipCause{"depends on " + id + ", which failed", id};
    return SkipCause{"depends on " + id + ", which was skipped", {}};
  }
  return std::nullopt;
}

std::string named_by_position_text(const std::string& class_name, std::string_view place) {
  return "the arguments of " + id_of({class_name, {}, {}}) + " stay in one " + std::string(place) +
         ": some are named by their positions, which may differ between processes; give each a name of its own";
}

bool ClassResults::has_work() const {
  const bool runs_tests = !run_->options.list_arguments && plan.layout.runs_any;
  return !plan.disabled && (runs_tests || plan.definition->has_supplier());
}

Subject ClassResults::subject_of(std::size_t argument) const {
  return subject_of_argument(*plan.definition, arguments[argument]);
}

void ClassResults::take(SuppliedArguments supplied) {
  const auto hold = run_->bus.hold();
  arguments = std::move(supplied.list);
  for (SuppliedArgument& argument : arguments)
    argument.named_by_position = supplied.named_by_position && arguments.size() > 1;
  closed_.assign(arguments.size(), false);
  knows_arguments_ = true;
}

void ClassResults::take_and_choose(SuppliedArguments supplied, ThreadId thread) {
  const auto hold = run_->bus.hold();
  take(std::move(supplied));
  if (plan.definition->has_supplier()) run_->patterns.note_arguments(plan, arguments);
  std::ptrdiff_t unexpected = -std::ssize(plan.layout.tests);
  std::vector<std::size_t> selected;
  for (std::size_t argument = 0; argument < arguments.size(); ++argument) {
    if (plan.selection.selects(arguments[argument].name)) selected.push_back(argument);
  }
  if (run_->options.shard && plan.definition->has_supplier()) keep_own_shard(selected);
  closed_.flip();
  for (const std::size_t argument : selected) {
    closed_[argument] = false;
    const TestLayout* layout = plan.selection.depends_on_argument() ? open(argument).layout : &plan.layout;
    unexpected += std::ssize(layout->tests);
    if (layout->runs_any && !run_->options.list_arguments) {
      chosen.push_back(argument);
      open_.erase(argument);
    } else {
      skip_argument(argument, {}, thread);
      close(argument);
    }
  }
  if (unexpected != 0) run_->bus.publish(TestsExpected{unexpected});
  if (plan.order.reorders())
    sort_by(chosen, [&](std::size_t argument) { return plan.order.rank(subject_of(argument)); });
}

void ClassResults::keep_own_shard(std::vector<std::size_t>& selected) {
  const Shard shard = run_->options.shard.value_or(Shard{});
  std::vector<std::string_view> names;
  names.reserve(selected.size());
  for (const std::size_t argument : selected) names.emplace_back(arguments[argument].name);
  std::vector<std::size_t> places = plan.split.places_of(names, shard.count);
  if (arguments.front().named_by_position && selected.size() > 1 && shard.count > 1) {
    places.assign(places.size(), plan.split.home);
    if (plan.split.home == shard.index)
      run_->bus.publish(Warning{named_by_position_text(plan.definition->name, "shard")});
  }
  SplitTally of_a_later_pass;
  SplitTally& tally = run_->pass > 1 ? of_a_later_pass : run_->split;
  std::vector<std::size_t> own;
  for (std::size_t at = 0; at < selected.size(); ++at) {
    const TestMask tests = plan.selection.tests_for(arguments[selected[at]].name);
    if (tally.add(id_of(subject_of(selected[at])), *plan.definition, tests, places[at], shard))
      own.push_back(selected[at]);
  }
  selected = std::move(own);
}

ArgumentResults& ClassResults::open(std::size_t argument) {
  const auto hold = run_->bus.hold();
  return open_.try_emplace(argument, *run_, plan, arguments[argument]).first->second;
}

void ClassResults::close(std::size_t argument) {
  const auto hold = run_->bus.hold();
  closed_[argument] = true;
  open_.erase(argument);
}

void ClassResults::skip_argument(std::size_t argument, const SkipCause& skip_cause, ThreadId thread) {
  const auto hold = run_->bus.hold();
  if (closed_[argument]) return;
  // An open one may be in use.
  const bool was_open = open_.contains(argument);
  open(argument).skip_rest(skip_cause, thread);
  if (!was_open) close(argument);
  platform::note_report_progress();
}

void ClassResults::skip_rest(const SkipCause& skip_cause, ThreadId thread) {
  const auto hold = run_->bus.hold();
  for (const std::size_t argument : chosen) skip_argument(argument, skip_cause, thread);
  if (knows_arguments_ || std::exchange(finished_, true)) return;
  run_->patterns.note_unknown_arguments(plan);
  // Each shard comes to such a class, and one speaks for all.
  if (const std::optional<Shard>& shard = run_->options.shard; shard && plan.split.home != shard->index) {
    ++run_->split.left_to_others;
    return run_->bus.publish(TestsExpected{-std::ssize(plan.layout.tests)});
  }
  for (const std::size_t test : plan.layout.tests) {
    run_->report_skipped(plan.definition->subject_of(plan.definition->tests[test]),
                         plan.test_disabled[test] ? disabled(plan, test) : skip_cause, thread);
  }
}

void ClassResults::finish() {
  const auto hold = run_->bus.hold();
  finished_ = true;
  open_.clear();
  chosen = std::vector<std::size_t>();
  arguments = std::vector<SuppliedArgument>();
}

}  // namespace argosy::detail
