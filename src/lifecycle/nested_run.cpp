#include "lifecycle/nested_run.hpp"

#include "context/contexts.hpp"
#include "lifecycle/interception.hpp"
#include "lifecycle/locks_across_workers.hpp"

namespace argosy::detail {
namespace {

// Says which nested class is to run, and where.
struct NestedWork {
  const ArgumentWork& work;
  const TestGroup& outer;
  std::size_t index;
  std::span<const std::size_t> tests;

  const NestedClass& definition = work.plan.definition->nested[index];
  const LockSet* locks = work.plan.nested[index].locks;
  ThreadId thread = outer.scope().thread;

  [[nodiscard]] Subject subject() const {
    Subject subject = work.results.subject();
    subject.nested_class = definition.name;
    return subject;
  }

  void skip_rest(const SkipCause& cause) const {
    if (work.run.parent != nullptr && cause.blocked_by.empty())
      work.run.parent->report_argument_skipped(work.results.argument.name, index, cause.hook);
    if (!work.run.leaves_to_parent(cause)) work.results.skip_within(index, cause, thread);
  }
};

// The steps of the nested class, which has its locks by now.
class NestedRun {
 public:
  NestedRun(const NestedWork& nested, const HeldMembers& members)
      : nested_(&nested),
        definition_(&nested.definition),
        around_(&nested.outer.scope()),
        subject_(nested.subject()),
        context_(*around_->contexts->test_class, nested.work.results.argument),
        contexts_(make_contexts()),
        steps_(nested.work.run, nested.thread, subject_, contexts_, definition_->where) {
    nest_context(context_, *around_->contexts->argument);
    set_members(context_, members);
  }

  // If `cycle` is not empty, the class could not get its locks, and nothing is set up.
  void execute(const std::string& cycle) {
    if (std::optional<SkipCause> cause = construct(cycle)) {
      nested_->skip_rest(*cause);
    } else {
      steps_.expect_teardown(Step::after_all);
      if (definition_->has_either(MemberKind::before_all, MemberKind::after_all)) steps_.owe(Step::after_all);
      cause = steps_.report_hook(
          Step::before_all, steps_.set_up(Step::before_all, definition_->hooks(MemberKind::before_all), object_.get()));
      contexts_.set_up_incomplete = cause.has_value();
      cause ? nested_->skip_rest(*cause) : run_tests();
      steps_.report_hook(Step::after_all, steps_.tear_down(Step::after_all, definition_->hooks(MemberKind::after_all),
                                                           object_.get(), context_.map()));
    }
    Outcome outcome = steps_.destroy({&object_}, context_.map());
    if (!own_interceptors_.empty())
      outcome.add_teardown(steps_.run_unintercepted(Step::destroy, [this] { own_interceptors_.clear(); }));
    steps_.close(outcome, Step::destroy);
    steps_.report_hook(Step::destroy, outcome);
  }

 private:
  StepContexts make_contexts() {
    StepContexts contexts = *around_->contexts;
    outer_classes_.assign(contexts.outer_classes.begin(), contexts.outer_classes.end());
    outer_classes_.push_back({around_->object, definition_, contexts.argument});
    contexts.outer_classes = outer_classes_;
    contexts.argument = &context_;
    contexts.limit = definition_->options.timeout.value_or(contexts.limit);
    return contexts;
  }

  std::optional<SkipCause> construct(const std::string& cycle) {
    RunState& run = nested_->work.run;
    if (!cycle.empty())
      return steps_.report_hook(Step::lock_provider, cycle_outcome(*nested_->work.plan.definition, cycle));
    if (run.stopped()) return run.stop_cause();
    std::optional<SkipCause> cause;
    if (!definition_->options.interceptors.empty())
      cause = steps_.report_hook(Step::construct,
                                 steps_.run_unintercepted(Step::construct, [this] { add_interceptors(); }));
    if (cause || !needs_object()) return cause;
    const Outcome outcome =
        steps_.run(Step::construct, definition_->where, [this] { object_ = definition_->construct(); });
    if (object_.get() != nullptr && definition_->has_destructor) steps_.owe(Step::destroy);
    cause = steps_.report_hook(Step::construct, outcome);
    if (!cause && run.stopped()) cause = run.stop_cause();
    return cause;
  }

  void add_interceptors() {
    interceptors_.assign(contexts_.interceptors.begin(), contexts_.interceptors.end());
    for (const MakeInterceptor make : definition_->options.interceptors)
      interceptors_.push_back(own_interceptors_.emplace_back(make()).get());
    contexts_.interceptors = interceptors_;
  }

  // If each test has an object of its own, the class needs one only for its other hooks and for its nested classes.
  [[nodiscard]] bool needs_object() const {
    const bool has_inner_tests = nested_->work.plan.definition->tests[nested_->tests.back()].nested != nested_->index;
    return definition_->options.instance != per_test || has_inner_tests ||
           definition_->has_either(MemberKind::before_all, MemberKind::after_all);
  }

  void run_tests() {
    const void* lock_holder = nested_->locks != nullptr ? nested_ : around_->lock_holder;
    TestGroup(nested_->work, {nested_->thread, nested_->index, nested_->tests, &contexts_, object_.get(), lock_holder,
                              &nested_->outer})
        .execute();
  }

  const NestedWork* nested_;
  const NestedClass* definition_;
  const GroupScope* around_;
  Subject subject_;
  std::vector<OuterClass> outer_classes_;
  ArgumentContext context_;
  StepContexts contexts_;
  ScopeSteps steps_;
  OwnedInterceptors own_interceptors_;
  // The interceptors of the outer classes, followed by this class's own.
  std::vector<Interceptor*> interceptors_;
  Box object_;
};

// Makes the nested class the only child of its outer scope, so that the scheduler gives it its locks.
class ScheduledNestedClass final : public ParentScope {
 public:
  explicit ScheduledNestedClass(const NestedWork& nested) : nested_(&nested) {}

  void execute() {
    RunState& run = nested_->work.run;
    const Child child{nested_->locks, true, 0, {}};
    if (child.locks != nullptr) run.pool.run_children(nested_->thread, {1, {&child, 1}, 1}, *this);
    // Either the class needs no lock, or the run has stopped, in which case this only reports the tests as skipped.
    if (!has_started_) run_child(nested_->thread, 0, {});
  }

 private:
  void run_child(ThreadId thread, std::size_t /*index*/, const std::string& cycle) override {
    has_started_ = true;
    const LocksAcrossWorkers locks(nested_->work.run, thread, nested_->locks, nested_,
                                   nested_->outer.scope().lock_holder, nested_->subject(), cycle);
    NestedRun(*nested_, locks.members()).execute(locks.cycle());
  }

  [[nodiscard]] Subject subject_of_child(std::size_t /*index*/) const override { return nested_->subject(); }

  const NestedWork* nested_;
  bool has_started_ = false;
};

}  // namespace

void run_nested_class(const ArgumentWork& work, const TestGroup& outer, std::size_t nested,
                      std::span<const std::size_t> tests) {
  if (!work.results.has_test_to_run(tests)) return work.results.skip_for_obstacles(tests, outer.scope().thread);
  const NestedWork nested_work{work, outer, nested, tests};
  ScheduledNestedClass(nested_work).execute();
}

}  // namespace argosy::detail
