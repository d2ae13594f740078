#include "lifecycle/argument_run.hpp"

#include "context/contexts.hpp"
#include "lifecycle/test_group.hpp"

namespace argosy::detail {
namespace {

StepContexts contexts_of_argument(StepContexts contexts, ArgumentContext& context, const SuppliedArgument* supplied) {
  contexts.argument = &context;
  contexts.supplied = supplied;
  return contexts;
}

}  // namespace

ArgumentRun::ArgumentRun(RunState& run, ThreadId thread, const ClassPlan& plan, const StepContexts& class_contexts,
                         void* class_object, ArgumentResults& results, const HeldMembers& members)
    : run_(&run),
      thread_(thread),
      plan_(&plan),
      definition_(plan.definition),
      results_(&results),
      subject_(results.subject()),
      context_(*class_contexts.test_class, results.argument),
      contexts_(
          contexts_of_argument(class_contexts, context_, definition_->has_supplier() ? &results.argument : nullptr)),
      steps_(run, thread, subject_, contexts_, definition_->where),
      object_(class_object) {
  set_members(context_, members);
}

void ArgumentRun::execute(const Outcome* lock_outcome, bool is_serial) {
  if (std::optional<SkipCause> cause = construct(lock_outcome)) {
    skip_rest(*cause);
  } else {
    steps_.expect_teardown(Step::after_all);
    if (definition_->has_either(MemberKind::before_all, MemberKind::after_all)) steps_.owe(Step::after_all);
    cause = steps_.report_hook(Step::before_all,
                               steps_.set_up(Step::before_all, definition_->hooks(MemberKind::before_all), object_));
    contexts_.set_up_incomplete = cause.has_value();
    cause ? skip_rest(*cause) : run_tests(is_serial);
    steps_.report_hook(Step::after_all, steps_.tear_down(Step::after_all, definition_->hooks(MemberKind::after_all),
                                                         object_, context_.map()));
  }
  Outcome outcome = steps_.destroy({&own_object_, &results_->argument.payload}, context_.map());
  steps_.close(outcome, Step::destroy);
  steps_.report_hook(Step::destroy, outcome);
}

std::optional<SkipCause> ArgumentRun::construct(const Outcome* lock_outcome) {
  if (lock_outcome != nullptr) return steps_.report_hook(Step::lock_provider, *lock_outcome);
  if (run_->stopped()) return run_->stop_cause();
  if (definition_->options.instance != per_argument) return std::nullopt;
  const Outcome outcome =
      steps_.run(Step::construct, definition_->where, [&] { own_object_ = definition_->construct(); });
  object_ = own_object_.get();
  if (object_ != nullptr) steps_.owe(Step::destroy);
  std::optional<SkipCause> cause = steps_.report_hook(Step::construct, outcome);
  if (!cause && run_->stopped()) cause = run_->stop_cause();
  return cause;
}

void ArgumentRun::run_tests(bool is_serial) {
  const ArgumentWork work{*run_, *plan_, *results_, is_serial};
  TestGroup(work, {thread_, std::nullopt, results_->layout->tests, &contexts_, object_, results_, nullptr}).execute();
}

void ArgumentRun::skip_rest(const SkipCause& cause) {
  if (run_->parent != nullptr && cause.blocked_by.empty())
    run_->parent->report_argument_skipped(results_->argument.name, std::nullopt, cause.hook);
  if (!run_->leaves_to_parent(cause)) results_->skip_rest(cause, thread_);
}

}  // namespace argosy::detail
