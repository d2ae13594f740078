#include "lifecycle/argument_run.hpp"

#include <algorithm>

#include "lifecycle/shared_locks.hpp"
#include "lifecycle/test_run.hpp"

namespace argosy::detail {
namespace {

StepContexts contexts_of_argument(StepContexts contexts, ArgumentContext& context, const Box* payload) {
  contexts.argument = &context;
  contexts.payload = payload;
  return contexts;
}

}  // namespace

ArgumentRun::ArgumentRun(RunState& run, ThreadId thread, const ClassPlan& plan, const StepContexts& of_class,
                         void* class_object, ArgumentResults& results)
    : run_(&run),
      thread_(thread),
      plan_(&plan),
      definition_(plan.definition),
      results_(&results),
      layout_(results.layout),
      subject_(results.subject()),
      context_(*of_class.test_class, results.argument),
      contexts_(
          contexts_of_argument(of_class, context_, definition_->has_supplier() ? &results.argument.payload : nullptr)),
      steps_(run, thread, subject_, contexts_, definition_->where),
      object_(class_object),
      children_(layout_->children) {}

void ArgumentRun::execute(const Outcome* refusal, bool serial) {
  if (std::optional<SkipCause> skip_cause = construct(refusal)) {
    skip_rest(*skip_cause);
  } else {
    if (definition_->has_either(MemberKind::before_all, MemberKind::after_all)) steps_.owe(Step::after_all);
    skip_cause = steps_.settle(Step::before_all,
                               steps_.set_up(Step::before_all, definition_->hooks(MemberKind::before_all), object_));
    contexts_.set_up_incomplete = skip_cause.has_value();
    skip_cause ? skip_rest(*skip_cause) : run_tests(serial);
    steps_.settle(Step::after_all, steps_.tear_down(Step::after_all, definition_->hooks(MemberKind::after_all), object_,
                                                    context_.map()));
  }
  Outcome outcome = steps_.destroy({&own_object_, &results_->argument.payload}, context_.map());
  steps_.close(outcome);
  steps_.settle(Step::destroy, outcome);
}

std::optional<SkipCause> ArgumentRun::construct(const Outcome* refusal) {
  std::optional<SkipCause> skip_cause;
  if (refusal != nullptr) skip_cause = steps_.settle(Step::lock_provider, *refusal);
  if (!skip_cause && run_->stopped()) skip_cause = run_->stop_cause();
  if (skip_cause || definition_->options.instance != per_argument) return skip_cause;
  skip_cause = steps_.settle(Step::construct, steps_.run(Step::construct, definition_->where,
                                                         [&] { own_object_ = definition_->construct(); }));
  object_ = own_object_.get();
  if (!skip_cause && run_->stopped()) skip_cause = run_->stop_cause();
  return skip_cause;
}

void ArgumentRun::skip_rest(const SkipCause& skip_cause) {
  if (!run_->leaves_to_runner(skip_cause)) results_->skip_rest(skip_cause, thread_);
}

void ArgumentRun::run_tests(bool serial) {
  if (!definition_->hooks(MemberKind::lock_provider).empty()) provide_locks();
  // Tests in a row that take no locks leave the scheduler nothing to decide, and the loop below runs them. Otherwise it
  // finds only those that an obstacle has kept from starting.
  if (std::any_of(children_.begin(), children_.end(),
                  [](const Child& child) { return !child.pinned || child.locks != nullptr; }))
    run_->pool.run_children(thread_, {layout_->tests.size(), children_, serial ? 1 : plan_->test_width}, *this);
  for (std::size_t index = 0; index < layout_->tests.size(); ++index) account_for(thread_, index, {});
}

void ArgumentRun::provide_locks() {
  for (std::size_t at = 0; at < layout_->tests.size(); ++at) {
    const std::size_t test = layout_->tests[at];
    const Child& child = layout_->children[at];
    if (plan_->test_disabled[test] || results_->statuses[test] || run_->stopped()) {
      provided_.add_unasked(child);
    } else {
      provided_.add(*run_, thread_, *definition_,
                    {results_->subject_of(test), &context_.argument(), &definition_->tests[test].options.tags, object_,
                     contexts_},
                    child, child.locks != nullptr ? *child.locks : LockSet{}, {});
    }
  }
  children_ = provided_.children();
}

void ArgumentRun::run_child(ThreadId thread, std::size_t index, const std::string& cycle) {
  const std::size_t test = layout_->tests[index];
  if (results_->statuses[test]) return;
  const SharedLocks locks(*run_, thread, children_[index].locks, &results_->statuses[test], results_,
                          results_->subject_of(test), cycle);
  account_for(thread, index, locks.cycle());
  if (results_->stopped_by == test) run_->pool.stop_siblings(thread);
}

void ArgumentRun::account_for(ThreadId thread, std::size_t index, const std::string& cycle) {
  const std::size_t test = layout_->tests[index];
  if (results_->statuses[test]) return;
  const Outcome* refusal = provided_.refusal(index);
  // A provider's failure has happened, whatever else keeps the test from running.
  if (refusal == nullptr || !refusal->failed()) {
    if (const std::optional<SkipCause> obstacle = run_->stopped() ? run_->stop_cause() : results_->obstacle_for(test)) {
      if (!run_->leaves_to_runner(*obstacle)) results_->skip(test, *obstacle, thread);
      return;
    }
  }
  const Subject subject = results_->subject_of(test);
  if (refusal == nullptr && cycle.empty())
    return TestRun{*run_, thread, *plan_, *results_, test, subject, contexts_, object_}.execute();
  const Outcome outcome = refusal != nullptr ? *refusal : cycle_outcome(*definition_, cycle);
  const std::string reason = outcome.failed() ? "" : outcome.findings.skip.value_or("");
  if (!outcome.failed() && results_->has_tried(test)) return results_->skip(test, {reason, {}}, thread);
  results_->record(test, {subject,
                          outcome.failed() ? Status::failed : Status::skipped,
                          outcome.findings.failures,
                          reason,
                          {},
                          1,
                          {run_->now(), {}, thread + 1},
                          {outcome.output.out, outcome.output.err}});
}

Subject ArgumentRun::subject_of_child(std::size_t index) const { return results_->subject_of(layout_->tests[index]); }

}  // namespace argosy::detail
