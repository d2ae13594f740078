#include "lifecycle/class_results.hpp"

#include <algorithm>

#include "platform/crash_handoff.hpp"
#include "registry/sort_by.hpp"

namespace argosy::detail {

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

void ClassResults::set_arguments(SuppliedArguments supplied) {
  const auto hold = run_->bus.hold();
  arguments = std::move(supplied.list);
  for (SuppliedArgument& argument : arguments)
    argument.named_by_position = supplied.named_by_position && arguments.size() > 1;
  closed_.assign(arguments.size(), false);
  knows_arguments_ = true;
}

void ClassResults::set_and_choose_arguments(SuppliedArguments supplied, ThreadId thread) {
  const auto hold = run_->bus.hold();
  set_arguments(std::move(supplied));
  run_->expectations.note_arguments(*plan.definition, arguments);
  if (plan.definition->has_supplier()) run_->patterns.note_arguments(plan, arguments);
  run_->argument_tags.note_arguments(arguments);
  if (run_->pass <= 1) {
    for (const std::string& text : describe_unknown_arguments(*plan.definition, arguments))
      run_->bus.publish(Warning{text});
  }
  std::ptrdiff_t change_in_expected = -std::ssize(plan.layout.tests);
  std::vector<std::size_t> selected;
  for (std::size_t argument = 0; argument < arguments.size(); ++argument) {
    if (plan.selection.selects(arguments[argument])) selected.push_back(argument);
  }
  if (run_->options.is_rerun && !selected.empty() && selected.size() < arguments.size() &&
      arguments.front().named_by_position) {
    run_->bus.publish(
        Warning{"some arguments of " + id_of(subject()) +
                " are named by their positions: if their order has changed, the rerun tests other values"});
  }
  if (run_->options.shard && plan.definition->has_supplier()) remove_other_shards_arguments(selected);
  closed_.assign(arguments.size(), true);
  // A reporter can crash while some arguments are skipped below, and skip_rest() must then find all the others.
  chosen = selected;
  for (const std::size_t argument : selected) closed_[argument] = false;
  const bool may_skip_all =
      plan.has_needs || !run_->options.expectations.empty() ||
      std::ranges::any_of(plan.layout.tests, [&](std::size_t test) { return plan.test_disabled[test]; });
  for (const std::size_t argument : selected) {
    const TestLayout* layout = plan.selection.depends_on_argument() ? open(argument).layout : &plan.layout;
    change_in_expected += std::ssize(layout->tests);
    if (layout->runs_any && !run_->options.list_arguments &&
        (!may_skip_all || open(argument).has_test_to_run(layout->tests))) {
      open_.erase(argument);
    } else {
      open(argument).skip_for_obstacles(layout->tests, thread);
      close(argument);
    }
  }
  std::erase_if(chosen, [&](std::size_t argument) { return closed_[argument]; });
  if (change_in_expected != 0) run_->bus.publish(TestsExpected{change_in_expected});
  if (plan.order.reorders())
    sort_by(chosen, [&](std::size_t argument) { return plan.order.rank(subject_of(argument)); });
}

void ClassResults::remove_other_shards_arguments(std::vector<std::size_t>& selected) {
  const Shard shard = run_->options.shard.value_or(Shard{});
  std::vector<std::string_view> names;
  names.reserve(selected.size());
  for (const std::size_t argument : selected) names.emplace_back(arguments[argument].name);
  std::vector<std::size_t> shards = plan.split.shards_of(names, shard.count);
  if (arguments.front().named_by_position && selected.size() > 1 && shard.count > 1) {
    shards.assign(shards.size(), plan.split.default_shard);
    if (plan.split.default_shard == shard.index)
      run_->bus.publish(Warning{named_by_position_text(plan.definition->name, "shard")});
  }
  // Only the first pass counts towards the digest of the split.
  SplitTally ignored;
  SplitTally& tally = run_->pass > 1 ? ignored : run_->split;
  std::vector<std::size_t> own;
  for (std::size_t at = 0; at < selected.size(); ++at) {
    const TestMask tests = plan.selection.tests_for(arguments[selected[at]].name);
    if (tally.add(id_of(subject_of(selected[at])), *plan.definition, tests, shards[at], shard))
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

void ClassResults::skip_argument(std::size_t argument, const SkipCause& cause, ThreadId thread) {
  const auto hold = run_->bus.hold();
  if (closed_[argument]) return;
  // An argument that is already open may be in use by a running step, so it must stay open.
  const bool was_open = open_.contains(argument);
  open(argument).skip_rest(cause, thread);
  if (!was_open) close(argument);
  platform::note_report_progress();
}

void ClassResults::skip_rest(const SkipCause& cause, ThreadId thread) {
  const auto hold = run_->bus.hold();
  for (const std::size_t argument : chosen) skip_argument(argument, cause, thread);
  if (knows_arguments_ || std::exchange(is_finished_, true)) return;
  run_->patterns.note_unknown_arguments(plan);
  if (plan.definition->has_supplier() && !plan.disabled) run_->argument_tags.note_unknown_arguments();
  if (leaves_to_default_shard(cause)) {
    ++run_->split.left_to_others;
    return run_->bus.publish(TestsExpected{-std::ssize(plan.layout.tests)});
  }
  for (const std::size_t test : plan.layout.tests) {
    run_->report_skipped(plan.definition->subject_of(plan.definition->tests[test]),
                         plan.test_disabled[test] ? disabled_cause(plan, test) : cause, thread);
  }
}

// Every shard runs the steps of a class with a supplier. If its author skips the class, only the class's default shard
// reports the tests, so that they count once. A failure may happen in one shard alone, so each shard reports what it
// blocks.
bool ClassResults::leaves_to_default_shard(const SkipCause& cause) const {
  const std::optional<Shard>& shard = run_->options.shard;
  return shard && plan.split.default_shard != shard->index && cause.blocked_by.empty();
}

void ClassResults::finish() {
  const auto hold = run_->bus.hold();
  is_finished_ = true;
  open_.clear();
  chosen = std::vector<std::size_t>();
  arguments = std::vector<SuppliedArgument>();
}

}  // namespace argosy::detail
