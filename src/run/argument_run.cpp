#include "run/argument_run.hpp"

#include "run/test_run.hpp"

namespace argosy::detail {
namespace {

Blockage disabled(const ClassPlan& plan, std::size_t test) {
  const std::string why =
      plan.definition->tests[test].options.disabled.value_or(plan.definition->options.disabled.value_or(""));
  return {why.empty() ? "disabled" : "disabled: " + why, {}};
}

}  // namespace

void skip_tests(RunState& run, ThreadId thread, const ClassPlan& plan, const TestLayout& layout,
                std::optional<std::string_view> argument, const Blockage& blockage) {
  for (const std::size_t test : layout.tests) {
    Subject subject = plan.definition->subject_of(plan.definition->tests[test]);
    subject.argument = argument;
    run.report_skipped(subject, plan.test_disabled[test] ? disabled(plan, test) : blockage, thread);
  }
}

ArgumentRun::ArgumentRun(RunState& run, ThreadId thread, const ClassPlan& plan, const Reach& of_class,
                         void* class_object, SuppliedArgument& argument, const TestLayout& layout)
    : run_(&run),
      thread_(thread),
      plan_(&plan),
      definition_(plan.definition),
      layout_(&layout),
      argument_(&argument),
      subject_{definition_->name, std::nullopt, std::nullopt},
      context_(*of_class.test_class, argument),
      reach_(of_class),
      steps_(run, thread, subject_, reach_, definition_->where),
      object_(class_object) {
  reach_.argument = &context_;
  if (!definition_->has_supplier()) return;
  subject_.argument = argument.name;
  reach_.payload = &argument.payload;
}

void ArgumentRun::execute(const Outcome* refusal) {
  std::optional<Blockage> blockage;
  if (refusal != nullptr) blockage = steps_.settle(Step::lock_provider, *refusal);
  if (!blockage && run_->stopped()) blockage = run_->stop_cause();
  if (!blockage && definition_->options.instance == per_argument) {
    blockage = steps_.settle(Step::construct, steps_.run(Step::construct, definition_->where,
                                                         [&] { own_object_ = definition_->construct(); }));
    object_ = own_object_.get();
  }
  if (blockage) return skip(*blockage);

  blockage = steps_.settle(Step::before_all,
                           steps_.set_up(Step::before_all, definition_->hooks(MemberKind::before_all), object_));
  if (blockage) {
    skip_tests(*run_, thread_, *plan_, *layout_, subject_.argument, *blockage);
    reach_.set_up_incomplete = true;
  } else {
    run_tests();
  }
  steps_.settle(Step::after_all,
                steps_.tear_down(Step::after_all, definition_->hooks(MemberKind::after_all), object_, context_.map()));
  end();
}

void ArgumentRun::skip(const Blockage& blockage) {
  skip_tests(*run_, thread_, *plan_, *layout_, subject_.argument, blockage);
  end();
}

void ArgumentRun::end() {
  Outcome outcome = steps_.destroy({&own_object_, &argument_->payload}, context_.map());
  outcome.add_later(steps_.close());
  steps_.settle(Step::destroy, outcome);
}

void ArgumentRun::run_tests() {
  results_.resize(definition_->tests.size());
  const bool provided = !definition_->hooks(MemberKind::lock_provider).empty();
  if (provided) provide_locks();
  run_->pool.run_children(
      thread_, {layout_->tests.size(), provided ? provided_.children() : layout_->children, plan_->test_width}, *this);
  // What kept these from starting is an obstacle, so none of them runs.
  for (std::size_t index = 0; index < layout_->tests.size(); ++index) {
    if (!results_[layout_->tests[index]]) account_for(thread_, index, {});
  }
}

void ArgumentRun::provide_locks() {
  for (std::size_t at = 0; at < layout_->tests.size(); ++at) {
    const std::size_t test = layout_->tests[at];
    const Child& child = layout_->children[at];
    if (plan_->test_disabled[test] || run_->stopped()) {
      provided_.add_unasked(child);
    } else {
      provided_.add(*run_, thread_, *definition_,
                    {subject_of(test), &context_.argument(), &definition_->tests[test].options.tags, object_, reach_},
                    child, child.locks != nullptr ? *child.locks : LockSet{}, {});
    }
  }
}

void ArgumentRun::run_child(ThreadId thread, std::size_t index, const std::string& cycle) {
  std::size_t none = unlimited;
  const bool stops = account_for(thread, index, cycle) == Status::failed && definition_->options.stop_on_failure;
  if (stops && stopped_by_.compare_exchange_strong(none, layout_->tests[index])) run_->pool.stop_siblings(thread);
}

Status ArgumentRun::account_for(ThreadId thread, std::size_t index, const std::string& cycle) {
  const std::size_t test = layout_->tests[index];
  const Subject subject = subject_of(test);
  const Outcome* refusal = provided_.refusal(index);
  Status status = Status::skipped;
  // A provider's failure has happened, whatever else keeps the test from running.
  const bool provider_failed = refusal != nullptr && refusal->failed();
  if (const std::optional<Blockage> obstacle = provider_failed ? std::nullopt : obstacle_for(test)) {
    run_->report_skipped(subject, *obstacle, thread);
  } else if (refusal != nullptr || !cycle.empty()) {
    const Outcome outcome = refusal != nullptr ? *refusal : cycle_outcome(*definition_, cycle);
    if (outcome.failed()) status = Status::failed;
    const std::string reason = outcome.failed() ? "" : outcome.findings.skip.value_or("");
    run_->report(TestFinished{subject,
                              status,
                              outcome.findings.failures,
                              reason,
                              {},
                              1,
                              {run_->now(), {}, thread + 1},
                              {outcome.output.out, outcome.output.err}});
  } else {
    status = TestRun{*run_, thread, *definition_, definition_->tests[test], subject, reach_, object_}.execute();
  }
  results_[test] = status;
  return status;
}

std::optional<Blockage> ArgumentRun::obstacle_for(std::size_t test) {
  if (plan_->test_disabled[test]) return disabled(*plan_, test);
  if (run_->stopped()) return run_->stop_cause();
  if (const std::size_t culprit = stopped_by_; culprit != unlimited) {
    const std::string id = id_of(subject_of(culprit));
    return Blockage{"the class stops on failure, and " + id + " failed", id};
  }
  for (const std::size_t prerequisite : definition_->tests[test].prerequisites) {
    const std::optional<Status> result = results_[prerequisite];
    if (result == Status::passed || result == Status::flaky) continue;
    const std::string id = id_of(subject_of(prerequisite));
    if (result == Status::failed) return Blockage{"depends on " + id + ", which failed", id};
    return Blockage{"depends on " + id + ", which was skipped", {}};
  }
  return std::nullopt;
}

Subject ArgumentRun::subject_of(std::size_t test) const {
  Subject subject = definition_->subject_of(definition_->tests[test]);
  subject.argument = subject_.argument;
  return subject;
}

Subject ArgumentRun::subject_of_child(std::size_t index) const { return subject_of(layout_->tests[index]); }

}  // namespace argosy::detail
