#include "lifecycle/class_run.hpp"

#include <argosy/error.hpp>

#include "lifecycle/argument_run.hpp"
#include "lifecycle/locks_across_workers.hpp"

namespace argosy::detail {

ClassRun::ClassRun(RunState& run, ThreadId thread, ClassResults& results, const HeldMembers& members)
    : run_(&run),
      thread_(thread),
      results_(&results),
      plan_(&results.plan),
      definition_(plan_->definition),
      subject_{definition_->name, std::nullopt, std::nullopt},
      facts_{&definition_->name, &definition_->options.tags, plan_->argument_parallelism,
             plan_->test_parallelism.count},
      context_(run.engine, facts_),
      contexts_{.engine = &run.engine,
                .test_class = &context_,
                .limit = definition_->options.timeout.value_or(run.options.timeout)},
      steps_(run, thread, subject_, contexts_, definition_->where) {
  set_members(context_, members);
}

void ClassRun::execute() {
  const std::chrono::nanoseconds start = run_->now();
  std::optional<SkipCause> cause = construct();
  if (!cause && run_->stopped()) cause = run_->stop_cause();
  if (cause) {
    skip_rest(*cause);
  } else {
    steps_.expect_teardown(Step::conclude);
    if (definition_->has_either(MemberKind::prepare, MemberKind::conclude)) steps_.owe(Step::conclude);
    cause = steps_.report_hook(Step::prepare,
                               steps_.set_up(Step::prepare, definition_->hooks(MemberKind::prepare), object_.get()));
    contexts_.set_up_incomplete = cause.has_value();
    if (!cause) cause = run_->stopped() ? run_->stop_cause() : run_supplier();
    cause ? skip_rest(*cause) : run_arguments();
    steps_.report_hook(Step::conclude, steps_.tear_down(Step::conclude, definition_->hooks(MemberKind::conclude),
                                                        object_.get(), context_.map()));
  }
  destroy();
  results_->finish();
  run_->bus.publish(ScopeFinished{subject_, run_->timing_since(start, thread_)});
}

std::optional<SkipCause> ClassRun::construct() {
  if (!run_->global_interceptors.empty() || !definition_->options.interceptors.empty()) {
    if (auto cause = steps_.report_hook(Step::construct,
                                        steps_.run_unintercepted(Step::construct, [this] { choose_interceptors(); })))
      return cause;
  }
  if (!needs_object()) return std::nullopt;
  return steps_.report_hook(
      Step::construct, steps_.run(Step::construct, definition_->where, [this] { object_ = definition_->construct(); }));
}

void ClassRun::choose_interceptors() {
  for (Interceptor* global : run_->global_interceptors) {
    if (global->applies_to(context_)) interceptors_.push_back(global);
  }
  for (const MakeInterceptor make : definition_->options.interceptors)
    interceptors_.push_back(own_interceptors_.emplace_back(make()).get());
  contexts_.interceptors = interceptors_;
}

void ClassRun::destroy() {
  Outcome outcome = steps_.destroy({&object_}, context_.map());
  if (!own_interceptors_.empty())
    outcome.add_teardown(steps_.run_unintercepted(Step::destroy, [this] { own_interceptors_.clear(); }));
  steps_.close(outcome, Step::destroy);
  steps_.report_hook(Step::destroy, outcome);
}

void ClassRun::skip_rest(const SkipCause& cause) {
  if (run_->parent == nullptr) return results_->skip_rest(cause, thread_);
  if (!run_->leaves_to_parent(cause)) run_->parent->report_class_skipped(cause);
}

// If each argument or test has an object of its own, the class needs one only for the hooks of wider scopes.
bool ClassRun::needs_object() const {
  const Per instance = definition_->options.instance.value_or(per_class);
  if (instance == per_class) return !definition_->is_case;
  const auto has = [this](MemberKind kind) { return !definition_->hooks(kind).empty(); };
  return has(MemberKind::prepare) || has(MemberKind::argument_supplier) || has(MemberKind::lock_provider) ||
         has(MemberKind::conclude) ||
         (instance == per_test &&
          (has(MemberKind::before_all) || has(MemberKind::after_all) || !definition_->nested.empty()));
}

std::optional<SkipCause> ClassRun::run_supplier() {
  SuppliedArguments supplied;
  if (definition_->has_supplier()) {
    const Member& supplier = definition_->hooks(MemberKind::argument_supplier).front();
    const Outcome outcome = steps_.run(Step::argument_supplier, supplier.where, [&] {
      Arguments returned;
      MemberCall(supplier, contexts_).invoke(object_.get(), &returned);
      if (returned.size() == 0 && !definition_->options.allow_no_arguments) {
        throw Error("the supplier returned no argument; where that is fine, say .allow_no_arguments()");
      }
      supplied = take_arguments(returned);
    });
    if (std::optional<SkipCause> cause = steps_.report_hook(Step::argument_supplier, outcome)) {
      // The tests are skipped first. Otherwise a destructor that crashes would make a new worker try the class again.
      skip_rest(*cause);
      if (!supplied.list.empty())
        steps_.report_hook(Step::destroy, steps_.run(Step::destroy, supplier.where, [&] { supplied.list.clear(); }));
      return cause;
    }
    if (supplied.list.empty())
      return SkipCause{.reason = "the supplier returned no argument", .hook = Step::argument_supplier};
  } else {
    supplied.list.emplace_back();
  }
  if (run_->parent == nullptr) {
    results_->set_and_choose_arguments(std::move(supplied), thread_);
  } else {
    run_->parent->report_arguments(supplied, definition_->has_supplier());
    results_->set_arguments(std::move(supplied));
  }
  return std::nullopt;
}

void ClassRun::run_arguments() {
  const std::size_t count = results_->arguments.size();
  if (run_->parent == nullptr) {
    for (std::size_t argument = 0; argument < count; ++argument) {
      if (results_->is_closed(argument)) destroy_unused_argument(argument);
    }
    return run_batch(results_->chosen, false);
  }
  for (Batch batch; !(batch = run_->parent->next_batch(*results_)).arguments.empty();)
    run_batch(batch.arguments, batch.is_serial);
  for (std::size_t argument = 0; argument < count; ++argument) destroy_unused_argument(argument);
}

// The value of an argument that does not run here has a destructor too, which may fail like any other step.
void ClassRun::destroy_unused_argument(std::size_t argument) {
  SuppliedArgument& supplied = results_->arguments[argument];
  if (supplied.payload.get() == nullptr) return;
  const Subject subject = results_->subject_of(argument);
  ArgumentContext context(context_, supplied);
  StepContexts contexts = contexts_;
  contexts.argument = &context;
  ScopeSteps steps(*run_, thread_, subject, contexts, definition_->where);
  Outcome outcome = steps.destroy({&supplied.payload}, context.map());
  steps.close(outcome, Step::destroy);
  steps.report_hook(Step::destroy, outcome);
}

void ClassRun::run_batch(std::span<const std::size_t> arguments, bool is_serial) {
  batch_ = arguments;
  is_serial_ = is_serial;
  has_started_.assign(batch_.size(), 0);
  children_ = {&plan_->argument, 1};
  provided_ = {};
  if (!definition_->hooks(MemberKind::lock_provider).empty()) ask_lock_provider();
  run_->pool.run_children(thread_, {batch_.size(), children_, is_serial ? 1 : plan_->argument_parallelism}, *this);
  for (std::size_t index = 0; index < batch_.size(); ++index) {
    // The run has stopped before this argument started, so this call only reports its tests as skipped.
    if (has_started_[index] == 0) run_child(thread_, index, {});
  }
}

void ClassRun::ask_lock_provider() {
  for (const std::size_t index : batch_) {
    if (run_->stopped()) {
      provided_.add_unasked(plan_->argument);
      continue;
    }
    const SuppliedArgument& supplied = results_->arguments[index];
    const Argument argument(supplied);
    StepContexts contexts = contexts_;
    if (definition_->has_supplier()) contexts.supplied = &supplied;
    provided_.add(*run_, thread_, *definition_,
                  {results_->subject_of(index), &argument, &definition_->options.tags, object_.get(), contexts},
                  plan_->argument, plan_->argument_locks, plan_->locks_of_tests);
  }
  children_ = provided_.children();
}

void ClassRun::run_child(ThreadId thread, std::size_t index, const std::string& cycle) {
  has_started_[index] = 1;
  const std::size_t argument = batch_[index];
  ArgumentResults& results = results_->open(argument);
  const Subject subject = results.subject();
  {
    const LocksAcrossWorkers locks(*run_, thread, children_[children_.size() == 1 ? 0 : index].locks, &results, nullptr,
                                   subject, cycle);
    const bool has_own_event = definition_->has_supplier() && !run_->stopped();
    const std::chrono::nanoseconds start = run_->now();
    const Outcome in_cycle = locks.cycle().empty() ? Outcome{} : cycle_outcome(*definition_, locks.cycle());
    ArgumentRun(*run_, thread, *plan_, contexts_, object_.get(), results, locks.members())
        .execute(locks.cycle().empty() ? provided_.outcome_if_not_passed(index) : &in_cycle, is_serial_);
    if (has_own_event) run_->bus.publish(ScopeFinished{subject, run_->timing_since(start, thread)});
  }
  results_->close(argument);
}

Subject ClassRun::subject_of_child(std::size_t index) const { return results_->subject_of(batch_[index]); }

}  // namespace argosy::detail
