#include "run/class_run.hpp"

#include <argosy/error.hpp>

#include "registry/sort_by.hpp"
#include "run/argument_run.hpp"

namespace argosy::detail {

ClassRun::ClassRun(RunState& run, ThreadId thread, const ClassPlan& plan)
    : run_(&run),
      thread_(thread),
      plan_(&plan),
      definition_(plan.definition),
      subject_{definition_->name, std::nullopt, std::nullopt},
      facts_{&definition_->name, &definition_->options.tags, plan.argument_width, plan.test_width},
      context_(run.engine, facts_),
      reach_{&run.engine, &context_},
      steps_(run, thread, subject_, reach_, definition_->where) {}

void ClassRun::execute() {
  const bool has_work = !run_->options.list_arguments && plan_->layout.runs_any;
  if (plan_->disabled || (!has_work && !definition_->has_supplier())) return skip({});
  if (run_->stopped()) return skip(run_->stop_cause());

  const std::chrono::nanoseconds start = run_->now();
  if (std::optional<Blockage> blockage = construct()) {
    skip(*blockage);
  } else {
    blockage = steps_.settle(Step::prepare,
                             steps_.set_up(Step::prepare, definition_->hooks(MemberKind::prepare), object_.get()));
    reach_.set_up_incomplete = blockage.has_value();
    if (!blockage) blockage = run_->stopped() ? run_->stop_cause() : supply();
    blockage ? skip(*blockage) : run_arguments();
    steps_.settle(Step::conclude, steps_.tear_down(Step::conclude, definition_->hooks(MemberKind::conclude),
                                                   object_.get(), context_.map()));
  }
  destroy();
  run_->report_end(subject_, start, thread_);
}

std::optional<Blockage> ClassRun::construct() {
  if (!run_->interceptors.empty() || !definition_->options.interceptors.empty()) {
    if (auto blockage = steps_.settle(Step::construct,
                                      steps_.run_unintercepted(Step::construct, [this] { choose_interceptors(); })))
      return blockage;
  }
  if (!needs_object()) return std::nullopt;
  return steps_.settle(Step::construct,
                       steps_.run(Step::construct, definition_->where, [this] { object_ = definition_->construct(); }));
}

void ClassRun::choose_interceptors() {
  for (Interceptor* global : run_->interceptors) {
    if (global->applies_to(context_)) interceptors_.push_back(global);
  }
  for (const MakeInterceptor make : definition_->options.interceptors)
    interceptors_.push_back(own_interceptors_.emplace_back(make()).get());
  reach_.interceptors = interceptors_;
}

void ClassRun::destroy() {
  Outcome outcome = steps_.destroy({&object_}, context_.map());
  if (!own_interceptors_.empty())
    outcome.add_later(steps_.run_unintercepted(Step::destroy, [this] { own_interceptors_.clear(); }));
  outcome.add_later(steps_.close());
  steps_.settle(Step::destroy, outcome);
}

void ClassRun::skip(const Blockage& blockage) {
  run_->patterns.note_unknown_arguments(*plan_);
  skip_tests(*run_, thread_, *plan_, plan_->layout, std::nullopt, blockage);
}

bool ClassRun::needs_object() const {
  const Per instance = definition_->options.instance.value_or(per_class);
  if (instance == per_class) return !definition_->is_case;
  const auto has = [this](MemberKind kind) { return !definition_->hooks(kind).empty(); };
  return has(MemberKind::prepare) || has(MemberKind::argument_supplier) || has(MemberKind::lock_provider) ||
         has(MemberKind::conclude) ||
         (instance == per_test && (has(MemberKind::before_all) || has(MemberKind::after_all)));
}

std::optional<Blockage> ClassRun::supply() {
  if (!definition_->has_supplier()) {
    arguments_.emplace_back();
    return std::nullopt;
  }
  const Member& supplier = definition_->hooks(MemberKind::argument_supplier).front();
  const Outcome outcome = steps_.run(Step::argument_supplier, supplier.where, [&] {
    Arguments supplied;
    Filled(supplier, reach_).call(object_.get(), &supplied);
    if (supplied.size() == 0 && !definition_->options.allow_no_arguments) {
      throw Error("the supplier returned no argument; where that is fine, say .allow_no_arguments()");
    }
    arguments_ = take_arguments(supplied);
  });
  if (std::optional<Blockage> blockage = steps_.settle(Step::argument_supplier, outcome)) {
    if (!arguments_.empty())
      steps_.settle(Step::destroy, steps_.run(Step::destroy, supplier.where, [&] { arguments_.clear(); }));
    return blockage;
  }
  if (arguments_.empty()) return Blockage{"the supplier returned no argument", {}};
  run_->patterns.note_arguments(*plan_, arguments_);
  return std::nullopt;
}

void ClassRun::choose_arguments() {
  std::ptrdiff_t unexpected = -std::ssize(plan_->layout.tests);
  for (SuppliedArgument& argument : arguments_) {
    TestLayout storage;
    const TestLayout& layout = layout_for(argument, storage);
    unexpected += std::ssize(layout.tests);
    if (layout.runs_any && !run_->options.list_arguments) {
      chosen_.push_back(&argument);
    } else {
      ArgumentRun(*run_, thread_, *plan_, reach_, object_.get(), argument, layout).skip({});
    }
  }
  if (unexpected != 0) run_->bus.publish(TestsExpected{unexpected});
  if (plan_->order.reorders()) {
    sort_by(chosen_, [&](const SuppliedArgument* argument) { return plan_->order.rank(subject_of(*argument)); });
  }
  started_.resize(chosen_.size());
}

void ClassRun::run_arguments() {
  choose_arguments();
  std::span<const Child> children(&plan_->argument, 1);
  if (!definition_->hooks(MemberKind::lock_provider).empty()) {
    for (const SuppliedArgument* supplied : chosen_) {
      const Argument argument(*supplied);
      Reach reach = reach_;
      if (definition_->has_supplier()) reach.payload = &supplied->payload;
      provided_.add(*run_, thread_, *definition_,
                    {subject_of(*supplied), &argument, &definition_->options.tags, object_.get(), reach},
                    plan_->argument, plan_->argument_locks, plan_->locks_of_tests);
    }
    children = provided_.children();
  }
  run_->pool.run_children(thread_, {chosen_.size(), children, plan_->argument_width}, *this);
  for (std::size_t index = 0; index < chosen_.size(); ++index) {
    // The run has stopped, so this only accounts for the argument.
    if (started_[index] == 0) run_child(thread_, index, {});
  }
}

void ClassRun::run_child(ThreadId thread, std::size_t index, const std::string& cycle) {
  started_[index] = 1;
  SuppliedArgument& argument = *chosen_[index];
  const bool runs = definition_->has_supplier() && !run_->stopped();
  const std::chrono::nanoseconds start = run_->now();
  TestLayout storage;
  const Outcome in_cycle = cycle.empty() ? Outcome{} : cycle_outcome(*definition_, cycle);
  ArgumentRun(*run_, thread, *plan_, reach_, object_.get(), argument, layout_for(argument, storage))
      .execute(cycle.empty() ? provided_.refusal(index) : &in_cycle);
  if (runs) run_->report_end(subject_of(argument), start, thread);
}

const TestLayout& ClassRun::layout_for(const SuppliedArgument& argument, TestLayout& storage) const {
  if (!plan_->selection.depends_on_argument()) return plan_->layout;
  return storage = plan_->layout_of(plan_->selection.tests_for(argument.name));
}

Subject ClassRun::subject_of(const SuppliedArgument& argument) const {
  if (!definition_->has_supplier()) return subject_;
  return {definition_->name, std::nullopt, argument.name};
}

Subject ClassRun::subject_of_child(std::size_t index) const { return subject_of(*chosen_[index]); }

}  // namespace argosy::detail
