#include "lifecycle/argument_run.hpp"

#include <algorithm>

#include "context/contexts.hpp"
#include "lifecycle/locks_across_workers.hpp"
#include "lifecycle/test_run.hpp"

namespace argosy::detail {
namespace {

StepContexts contexts_of_argument(StepContexts contexts, ArgumentContext& context, const Box* payload) {
  contexts.argument = &context;
  contexts.payload = payload;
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
      layout_(results.layout),
      subject_(results.subject()),
      context_(*class_contexts.test_class, results.argument),
      contexts_(contexts_of_argument(class_contexts, context_,
                                     definition_->has_supplier() ? &results.argument.payload : nullptr)),
      steps_(run, thread, subject_, contexts_, definition_->where),
      object_(class_object),
      children_(layout_->children) {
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

void ArgumentRun::skip_rest(const SkipCause& cause) {
  if (run_->parent != nullptr && cause.blocked_by.empty())
    run_->parent->report_argument_skipped(results_->argument.name, cause.hook);
  if (!run_->leaves_to_parent(cause)) results_->skip_rest(cause, thread_);
}

void ArgumentRun::run_tests(bool is_serial) {
  if (!definition_->hooks(MemberKind::lock_provider).empty()) ask_lock_provider();
  const bool needs_scheduler =
      std::ranges::any_of(children_, [](const Child& child) { return !child.pinned || child.locks != nullptr; });
  if (needs_scheduler)
    run_->pool.run_children(thread_, {layout_->tests.size(), children_, is_serial ? 1 : plan_->test_parallelism},
                            *this);
  // Without the scheduler, this loop runs the tests in order. After the scheduler, it finds only the tests that a stop
  // has kept from starting, and reports them as skipped.
  for (std::size_t index = 0; index < layout_->tests.size(); ++index) run_or_skip_test(thread_, index, {});
}

void ArgumentRun::ask_lock_provider() {
  for (std::size_t index = 0; index < layout_->tests.size(); ++index) {
    const std::size_t test = layout_->tests[index];
    if (plan_->test_disabled[test] || results_->statuses[test] || run_->stopped()) {
      provided_.add_unasked(layout_->children[index]);
      continue;
    }
    const ProvidedChildren::Question question{results_->subject_of(test), &context_.argument(),
                                              &definition_->tests[test].options.tags, object_, contexts_};
    provided_.add(*run_, thread_, *definition_, question, layout_->children[index], locks_before_asking(index), {});
  }
  children_ = provided_.children();
}

// The process of a death test runs the test's prerequisites again, so the test must hold their locks too. The plan has
// already added their declared locks. This adds their provided locks, which are known because they come earlier.
LockSet ArgumentRun::locks_before_asking(std::size_t index) const {
  const std::size_t test = layout_->tests[index];
  const LockSet* declared = layout_->children[index].locks;
  LockSet locks = declared != nullptr ? *declared : LockSet();
  if (!definition_->tests[test].options.should_die) return locks;
  TestMask repeated(definition_->tests.size());
  add_with_prerequisites(*definition_, test, repeated);
  for (std::size_t earlier = 0; earlier < index; ++earlier) {
    const LockSet* provided = provided_.children()[earlier].locks;
    if (repeated[layout_->tests[earlier]] && provided != nullptr) locks.add(*provided);
  }
  return locks;
}

void ArgumentRun::run_child(ThreadId thread, std::size_t index, const std::string& cycle) {
  const std::size_t test = layout_->tests[index];
  if (results_->statuses[test]) return;
  const LocksAcrossWorkers locks(*run_, thread, children_[index].locks, &results_->statuses[test], results_,
                                 results_->subject_of(test), cycle);
  run_or_skip_test(thread, index, locks.cycle(), &locks.members());
  if (results_->stopped_by == test) run_->pool.stop_siblings(thread);
}

void ArgumentRun::run_or_skip_test(ThreadId thread, std::size_t index, const std::string& cycle,
                                   const HeldMembers* members) {
  const std::size_t test = layout_->tests[index];
  if (results_->statuses[test]) return;
  const Outcome* provider_outcome = provided_.outcome_if_not_passed(index);
  // If the provider has failed, that failure must be reported, whatever else keeps the test from running.
  if (provider_outcome == nullptr || !provider_outcome->failed()) {
    if (const std::optional<SkipCause> obstacle = run_->stopped() ? run_->stop_cause() : results_->obstacle_for(test)) {
      if (!run_->leaves_to_parent(*obstacle)) results_->skip(test, *obstacle, thread);
      return;
    }
  }
  const Subject subject = results_->subject_of(test);
  if (provider_outcome == nullptr && cycle.empty())
    return TestRun{*run_, thread, *plan_, *results_, test, subject, contexts_, object_, members}.execute();

  // In the process of a death test, the provider is part of the set-up that has already passed in the first process.
  if (provider_outcome != nullptr && !provider_outcome->failed() && provider_outcome->skip && run_->parent != nullptr &&
      run_->parent->is_for_a_death_test())
    return results_->skip(test, *provider_outcome->skip, thread);
  Outcome outcome = results_->earlier_attempts(test);
  outcome.add_attempt(provider_outcome != nullptr ? *provider_outcome : cycle_outcome(*definition_, cycle));
  outcome.timing = run_->timing_now(thread);
  results_->report_own(test, subject, outcome);
}

Subject ArgumentRun::subject_of_child(std::size_t index) const { return results_->subject_of(layout_->tests[index]); }

}  // namespace argosy::detail
