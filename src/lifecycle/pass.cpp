#include "lifecycle/pass.hpp"

#include "lifecycle/class_run.hpp"

namespace argosy::detail {

Pass::Pass(RunState& run, const Plan& plan) : run_(&run), plan_(&plan) {
  for (const ClassPlan& planned : plan.classes) pointers_.push_back(&classes_.emplace_back(run, planned));
  const auto hold = run.bus.hold();
  run.classes = pointers_;
}

Pass::~Pass() {
  const auto hold = run_->bus.hold();
  run_->classes = {};
}

void Pass::execute(const std::optional<SkipCause>& engine_cause) {
  std::ptrdiff_t expected = 0;
  for (const ClassPlan& planned : plan_->classes) expected += std::ssize(planned.layout.tests);
  run_->bus.publish(TestsExpected{expected});
  if (run_->options.forks) {
    run_->children.run_in_workers(*run_, pointers_);
  } else if (!engine_cause) {
    run_->pool.run_children(main_thread, {classes_.size(), plan_->children, plan_->class_parallelism}, *this);
  }
  if (!engine_cause && !run_->stopped()) return;
  const SkipCause cause = engine_cause ? *engine_cause : run_->stop_cause();
  for (ClassResults& results : classes_) results.skip_rest(cause, main_thread);
}

// A class holds no lock while it waits for its own, so it is never part of a cycle.
void Pass::run_child(ThreadId thread, std::size_t index, const std::string& /*cycle*/) {
  ClassResults& results = classes_[index];
  const LockSet* locks = plan_->children[index].locks;
  if (!results.has_work()) {
    results.skip_rest({}, thread);
  } else if (run_->stopped()) {
    results.skip_rest(run_->stop_cause(), thread);
  } else if (results.plan.definition->options.own_process) {
    // An isolated class may use every member, because no other scope holds one.
    const bool shares_pools = locks != nullptr && !locks->isolated;
    run_->children.run_in_own_process(*run_, results,
                                      shares_pools ? run_->pool.take_member_for_each_permit(thread) : ResourcePools());
  } else {
    const HeldMembers members = run_->take_members(thread, locks);
    ClassRun(*run_, thread, results, members).execute();
  }
}

}  // namespace argosy::detail
