#include "cli/suite_run.hpp"

#include <deque>

#include "lifecycle/class_run.hpp"
#include "lifecycle/engine.hpp"
#include "platform/cores.hpp"
#include "recovery/in_process_crash_handler.hpp"

namespace argosy::detail {
namespace {

// One pass over the classes.
class Pass final : public ParentScope {
 public:
  Pass(RunState& run, const Plan& plan) : run_(&run), plan_(&plan) {
    for (const ClassPlan& planned : plan.classes) list_.push_back(&classes_.emplace_back(run, planned));
    const auto hold = run.bus.hold();
    run.class_results = list_;
  }
  Pass(const Pass&) = delete;
  Pass& operator=(const Pass&) = delete;

  ~Pass() override {
    const auto hold = run_->bus.hold();
    run_->class_results = {};
  }

  void execute(const std::optional<SkipCause>& skip_cause) {
    std::ptrdiff_t expected = 0;
    for (const ClassPlan& planned : plan_->classes) expected += std::ssize(planned.layout.tests);
    run_->bus.publish(TestsExpected{expected});
    if (run_->options.forks) {
      run_->processes.run_in_workers(*run_, list_);
    } else if (!skip_cause) {
      run_->pool.run_children(main_thread, {list_.size(), plan_->children, plan_->width}, *this);
    }
    if (!skip_cause && !run_->stopped()) return;
    for (ClassResults& results : classes_)
      results.skip_rest(skip_cause ? *skip_cause : run_->stop_cause(), main_thread);
  }

 private:
  // A class is never in a cycle: it holds nothing while it waits.
  void run_child(ThreadId thread, std::size_t index, const std::string& /*cycle*/) override {
    ClassResults& results = classes_[index];
    if (!results.has_work() || run_->stopped()) {
      results.skip_rest(results.has_work() ? run_->stop_cause() : SkipCause{}, thread);
    } else if (results.plan.definition->options.own_process) {
      run_->processes.run_in_own_process(*run_, results);
    } else {
      ClassRun(*run_, thread, results).execute();
    }
  }

  [[nodiscard]] Subject subject_of_child(std::size_t index) const override {
    return {plan_->classes[index].definition->name, {}, {}};
  }

  RunState* run_;
  const Plan* plan_;
  std::deque<ClassResults> classes_;
  std::vector<ClassResults*> list_;
};

void announce(const Suite& suite, EventBus& bus) {
  const RunOptions& options = suite.options;
  const auto now =
      std::chrono::duration_cast<std::chrono::milliseconds>(std::chrono::system_clock::now().time_since_epoch());
  const bool random = options.shuffle || options.jitter.count() > 0;
  bus.publish(RunStarted{suite.program, suite.command, now, random ? std::optional(options.seed) : std::nullopt,
                         options.shard ? options.shard->index + 1 : 0, options.shard ? options.shard->count : 0});
  for (const std::string& warning : suite.warnings) bus.publish(Warning{warning});
}

void run_passes(const Suite& suite, RunState& run, Plan& plan, std::optional<Pass>& current,
                const std::optional<SkipCause>& skip_cause) {
  const std::size_t passes = run.options.list_arguments ? 1 : run.options.repeat;
  for (std::size_t pass = 1; pass <= passes && (pass == 1 || !run.stopped()); ++pass) {
    run.begin_pass(pass, run.options.seed + pass - 1);
    if (pass > 1 && run.options.shuffle) {
      RunOptions options = run.options;
      options.seed = run.seed;
      plan = make_plan(suite.definitions, suite.filter, options, &platform::usable_cores);
    }
    if (passes > 1) run.bus.publish(PassStarted{pass, passes});
    (current ? *current : current.emplace(run, plan)).execute(skip_cause);
    current.reset();
  }
  run.processes.dismiss_workers();
}

}  // namespace

SuiteOutcome run_suite(const Suite& suite, Plan plan, EventBus& bus) {
  Engine engine(suite.definitions, suite.options, suite.config, bus, {suite.processes});
  RunState& run = engine.state();
  run.split = plan.split;
  announce(suite, bus);
  {
    // The first pass owes its results from before the engine starts.
    std::optional<Pass> pass(std::in_place, run, plan);
    InProcessCrashHandler rescue(run, suite.save_reports);
    const auto work = [&](const std::optional<SkipCause>& skip_cause) {
      run_passes(suite, run, plan, pass, skip_cause);
    };
    suite.options.forks ? engine.supervise(rescue, work) : engine.execute(rescue, work);
  }
  std::vector<std::string> idle = run.patterns.describe_idle();
  for (const std::string& line : idle) bus.publish(Warning{line});
  publish_end(run, idle.size());
  return {std::move(idle), run.split.left_to_others > 0};
}

}  // namespace argosy::detail
