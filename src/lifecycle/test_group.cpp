#include "lifecycle/test_group.hpp"

#include <algorithm>

#include "lifecycle/locks_across_workers.hpp"
#include "lifecycle/nested_run.hpp"
#include "lifecycle/test_run.hpp"

namespace argosy::detail {

TestGroup::TestGroup(const ArgumentWork& work, const GroupScope& scope)
    : run_(&work.run), definition_(work.plan.definition), results_(&work.results), work_(&work), scope_(scope) {
  const auto is_own = [&](std::size_t test) { return definition_->tests[test].nested == scope.nested; };
  tests_ = {scope.tests.begin(), std::ranges::partition_point(scope.tests, is_own)};
  const TestLayout& layout = *results_->layout;
  children_ =
      std::span(layout.children).subspan(static_cast<std::size_t>(tests_.data() - layout.tests.data()), tests_.size());
}

void TestGroup::execute() {
  run_own_tests();
  run_nested_classes();
}

void TestGroup::run_nested_classes() const {
  for (std::span<const std::size_t> rest = scope_.tests.subspan(tests_.size()); !rest.empty();) {
    std::size_t inner = definition_->tests[rest.front()].nested.value_or(0);
    while (definition_->nested[inner].outer != scope_.nested) inner = definition_->nested[inner].outer.value_or(0);
    const auto is_inside = [&](std::size_t test) {
      return definition_->is_within(definition_->tests[test].nested, inner);
    };
    const std::span<const std::size_t> tests(rest.begin(), std::ranges::partition_point(rest, is_inside));
    run_nested_class(*work_, *this, inner, tests);
    rest = rest.subspan(tests.size());
  }
}

void TestGroup::run_own_tests() {
  if (!definition_->hooks(MemberKind::lock_provider).empty()) ask_lock_provider();
  const bool needs_scheduler =
      std::ranges::any_of(children_, [](const Child& child) { return !child.pinned || child.locks != nullptr; });
  if (needs_scheduler)
    run_->pool.run_children(
        scope_.thread,
        {tests_.size(), children_, work_->is_serial ? 1 : work_->plan.test_parallelism_in(scope_.nested).count}, *this);
  // Without the scheduler, this loop runs the tests in order. After the scheduler, it finds only the tests that a stop
  // has kept from starting, and reports them as skipped.
  for (std::size_t index = 0; index < tests_.size(); ++index) run_or_skip_test(scope_.thread, index, {});
}

void TestGroup::ask_lock_provider() {
  for (std::size_t index = 0; index < tests_.size(); ++index) {
    const std::size_t test = tests_[index];
    if (results_->skip_in_advance(test) || results_->statuses[test] || run_->stopped()) {
      provided_.add_unasked(children_[index]);
      continue;
    }
    const ProvidedChildren::Question question{results_->subject_of(test), &scope_.contexts->argument->argument(),
                                              &definition_->tests[test].options.tags, scope_.object, *scope_.contexts};
    provided_.add(*run_, scope_.thread, *definition_, question, children_[index], locks_before_asking(index), {});
  }
  children_ = provided_.children();
}

// The process of a death test runs the test's prerequisites again, so the test must hold their locks too. The plan has
// already added their declared locks. This adds their provided locks, which are known because they come earlier.
LockSet TestGroup::locks_before_asking(std::size_t index) const {
  const std::size_t test = tests_[index];
  const LockSet* declared = children_[index].locks;
  LockSet locks = declared != nullptr ? *declared : LockSet();
  if (!definition_->tests[test].options.should_die) return locks;
  TestMask repeated(definition_->tests.size());
  add_with_prerequisites(*definition_, test, repeated);
  for (const TestGroup* group = this; group != nullptr; group = group->scope_.outer) {
    const std::vector<Child>& asked = group->provided_.children();
    for (std::size_t earlier = 0; earlier < asked.size(); ++earlier) {
      if (repeated[group->tests_[earlier]] && asked[earlier].locks != nullptr) locks.add(*asked[earlier].locks);
    }
  }
  return locks;
}

void TestGroup::run_child(ThreadId thread, std::size_t index, const std::string& cycle) {
  const std::size_t test = tests_[index];
  if (results_->statuses[test]) return;
  const LocksAcrossWorkers locks(*run_, thread, children_[index].locks, &results_->statuses[test], scope_.lock_holder,
                                 results_->subject_of(test), cycle);
  run_or_skip_test(thread, index, locks.cycle(), &locks.members());
  if (results_->stopped_by == test) run_->pool.stop_siblings(thread);
}

void TestGroup::run_or_skip_test(ThreadId thread, std::size_t index, const std::string& cycle,
                                 const HeldMembers* members) {
  const std::size_t test = tests_[index];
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
    return TestRun{*run_, thread, work_->plan, *results_, test, subject, *scope_.contexts, scope_.object, members}
        .execute();

  // In the process of a death test, the provider is part of the set-up that has already passed in the first process.
  if (provider_outcome != nullptr && !provider_outcome->failed() && provider_outcome->skip && run_->parent != nullptr &&
      run_->parent->is_for_a_death_test())
    return results_->skip(test, *provider_outcome->skip, thread);
  Outcome outcome = results_->earlier_attempts(test);
  outcome.add_attempt(provider_outcome != nullptr ? *provider_outcome : cycle_outcome(*definition_, cycle));
  outcome.timing = run_->timing_now(thread);
  results_->report_own(test, subject, outcome);
}

Subject TestGroup::subject_of_child(std::size_t index) const { return results_->subject_of(tests_[index]); }

}  // namespace argosy::detail
