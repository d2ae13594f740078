#include "lifecycle/class_run.hpp"

#include <argosy/error.hpp>

#include "lifecycle/argument_run.hpp"
#include "lifecycle/shared_locks.hpp"

namespace argosy::detail {

ClassRun::ClassRun(RunState& run, ThreadId thread, ClassResults& results)
    : run_(&run),
      thread_(thread),
      results_(&results),
      plan_(&results.plan),
      definition_(plan_->definition),
      subject_{definition_->name, std::nullopt, std::nullopt},
      facts_{&definition_->name, &definition_->options.tags, plan_->argument_width, plan_->test_width},
      context_(run.engine, facts_),
      contexts_{.engine = &run.engine,
                .test_class = &context_,
                .limit = definition_->options.timeout.value_or(run.options.timeout)},
      steps_(run, thread, subject_, contexts_, definition_->where) {}

void ClassRun::execute() {
  const std::chrono::nanoseconds start = run_->now();
  std::optional<SkipCause> skip_cause = construct();
  if (!skip_cause && run_->stopped()) skip_cause = run_->stop_cause();
  if (skip_cause) {
    skip(*skip_cause);
  } else {
    if (definition_->has_either(MemberKind::prepare, MemberKind::conclude)) steps_.owe(Step::conclude);
    skip_cause = steps_.settle(Step::prepare,
                               steps_.set_up(Step::prepare, definition_->hooks(MemberKind::prepare), object_.get()));
    contexts_.set_up_incomplete = skip_cause.has_value();
    if (!skip_cause) skip_cause = run_->stopped() ? run_->stop_cause() : supply();
    skip_cause ? skip(*skip_cause) : run_arguments();
    steps_.settle(Step::conclude, steps_.tear_down(Step::conclude, definition_->hooks(MemberKind::conclude),
                                                   object_.get(), context_.map()));
  }
  destroy();
  results_->finish();
  run_->report_end(subject_, start, thread_);
}

std::optional<SkipCause> ClassRun::construct() {
  if (!run_->interceptors.empty() || !definition_->options.interceptors.empty()) {
    if (auto skip_cause = steps_.settle(Step::construct,
                                        steps_.run_unintercepted(Step::construct, [this] { choose_interceptors(); })))
      return skip_cause;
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
  contexts_.interceptors = interceptors_;
}

void ClassRun::destroy() {
  Outcome outcome = steps_.destroy({&object_}, context_.map());
  if (!own_interceptors_.empty())
    outcome.add_later(steps_.run_unintercepted(Step::destroy, [this] { own_interceptors_.clear(); }));
  steps_.close(outcome);
  steps_.settle(Step::destroy, outcome);
}

void ClassRun::skip(const SkipCause& skip_cause) {
  if (run_->link == nullptr) return results_->skip_rest(skip_cause, thread_);
  if (!run_->leaves_to_runner(skip_cause)) run_->link->blocked(skip_cause);
}

bool ClassRun::needs_object() const {
  const Per instance = definition_->options.instance.value_or(per_class);
  if (instance == per_class) return !definition_->is_case;
  const auto has = [this](MemberKind kind) { return !definition_->hooks(kind).empty(); };
  return has(MemberKind::prepare) || has(MemberKind::argument_supplier) || has(MemberKind::lock_provider) ||
         has(MemberKind::conclude) ||
         (instance == per_test && (has(MemberKind::before_all) || has(MemberKind::after_all)));
}

std::optional<SkipCause> ClassRun::supply() {
  SuppliedArguments supplied;
  if (definition_->has_supplier()) {
    const Member& supplier = definition_->hooks(MemberKind::argument_supplier).front();
    const Outcome outcome = steps_.run(Step::argument_supplier, supplier.where, [&] {
      Arguments returned;
      Filled(supplier, contexts_).call(object_.get(), &returned);
      if (returned.size() == 0 && !definition_->options.allow_no_arguments) {
        throw Error("the supplier returned no argument; where that is fine, say .allow_no_arguments()");
      }
      supplied = take_arguments(returned);
    });
    if (std::optional<SkipCause> skip_cause = steps_.settle(Step::argument_supplier, outcome)) {
      // First, or a destructor that crashes would leave the class to be tried again.
      skip(*skip_cause);
      if (!supplied.list.empty())
        steps_.settle(Step::destroy, steps_.run(Step::destroy, supplier.where, [&] { supplied.list.clear(); }));
      return skip_cause;
    }
    if (supplied.list.empty()) return SkipCause{"the supplier returned no argument", {}};
  } else {
    supplied.list.emplace_back();
  }
  if (run_->link == nullptr) {
    results_->take_and_choose(std::move(supplied), thread_);
  } else {
    run_->link->supplied(supplied, definition_->has_supplier());
    results_->take(std::move(supplied));
  }
  return std::nullopt;
}

void ClassRun::run_arguments() {
  const std::size_t count = results_->arguments.size();
  if (run_->link == nullptr) {
    for (std::size_t argument = 0; argument < count; ++argument) {
      if (results_->is_closed(argument)) destroy_payload(argument);
    }
    return run_batch(results_->chosen, false);
  }
  for (Batch batch; !(batch = run_->link->next_batch(*results_)).arguments.empty();)
    run_batch(batch.arguments, batch.serial);
  for (std::size_t argument = 0; argument < count; ++argument) destroy_payload(argument);
}

void ClassRun::destroy_payload(std::size_t argument) {
  SuppliedArgument& supplied = results_->arguments[argument];
  if (supplied.payload.get() == nullptr) return;
  const Subject subject = results_->subject_of(argument);
  ArgumentContext context(context_, supplied);
  StepContexts contexts = contexts_;
  contexts.argument = &context;
  ScopeSteps steps(*run_, thread_, subject, contexts, definition_->where);
  Outcome outcome = steps.destroy({&supplied.payload}, context.map());
  steps.close(outcome);
  steps.settle(Step::destroy, outcome);
}

void ClassRun::run_batch(std::span<const std::size_t> arguments, bool serial) {
  batch_ = arguments;
  serial_ = serial;
  started_.assign(batch_.size(), 0);
  children_ = {&plan_->argument, 1};
  provided_ = {};
  if (!definition_->hooks(MemberKind::lock_provider).empty()) {
    for (const std::size_t place : batch_) {
      const SuppliedArgument& supplied = results_->arguments[place];
      const Argument argument(supplied);
      StepContexts contexts = contexts_;
      if (definition_->has_supplier()) contexts.payload = &supplied.payload;
      if (run_->stopped()) {
        provided_.add_unasked(plan_->argument);
      } else {
        provided_.add(*run_, thread_, *definition_,
                      {results_->subject_of(place), &argument, &definition_->options.tags, object_.get(), contexts},
                      plan_->argument, plan_->argument_locks, plan_->locks_of_tests);
      }
    }
    children_ = provided_.children();
  }
  run_->pool.run_children(thread_, {batch_.size(), children_, serial ? 1 : plan_->argument_width}, *this);
  for (std::size_t index = 0; index < batch_.size(); ++index) {
    // The run has stopped, so this only class_results for the argument.
    if (started_[index] == 0) run_child(thread_, index, {});
  }
}

void ClassRun::run_child(ThreadId thread, std::size_t index, const std::string& cycle) {
  started_[index] = 1;
  const std::size_t argument = batch_[index];
  ArgumentResults& results = results_->open(argument);
  const Subject subject = results.subject();
  {
    const SharedLocks locks(*run_, thread, children_[children_.size() == 1 ? 0 : index].locks, &results, nullptr,
                            subject, cycle);
    const bool runs = definition_->has_supplier() && !run_->stopped();
    const std::chrono::nanoseconds start = run_->now();
    const Outcome in_cycle = locks.cycle().empty() ? Outcome{} : cycle_outcome(*definition_, locks.cycle());
    ArgumentRun(*run_, thread, *plan_, contexts_, object_.get(), results)
        .execute(locks.cycle().empty() ? provided_.refusal(index) : &in_cycle, serial_);
    if (runs) run_->report_end(subject, start, thread);
  }
  results_->close(argument);
}

Subject ClassRun::subject_of_child(std::size_t index) const { return results_->subject_of(batch_[index]); }

}  // namespace argosy::detail
