#include "run/engine.hpp"

#include <argosy/detail/run_hook.hpp>

#include "check/output.hpp"
#include "fixtures/keyed.hpp"
#include "fixtures/map_state.hpp"
#include "platform/cores.hpp"
#include "run/class_run.hpp"
#include "run/ticker.hpp"

namespace argosy::detail {
namespace {

constexpr ThreadId main_thread = 0;

constinit const RunHook* run_hooks = nullptr;

// One pass over the classes.
class Pass final : public Parent {
 public:
  Pass(RunState& run, const Plan& plan) : run_(&run), plan_(&plan), started_(plan.classes.size()) {}

  void execute(const std::optional<Blockage>& blockage) {
    if (!blockage) run_->pool.run_children(main_thread, {plan_->classes.size(), plan_->children, plan_->width}, *this);
    for (std::size_t index = 0; index < started_.size(); ++index) {
      if (started_[index] == 0)
        ClassRun(*run_, main_thread, plan_->classes[index]).skip(blockage ? *blockage : run_->stop_cause());
    }
  }

 private:
  // A class is never in a cycle: it holds nothing while it waits.
  void run_child(ThreadId thread, std::size_t index, const std::string& /*cycle*/) override {
    started_[index] = 1;
    ClassRun(*run_, thread, plan_->classes[index]).execute();
  }

  [[nodiscard]] Subject subject_of_child(std::size_t index) const override {
    return {plan_->classes[index].definition->name, {}, {}};
  }

  RunState* run_;
  const Plan* plan_;
  std::vector<char> started_;
};

class Engine {
 public:
  Engine(const Suite& suite, EventBus& bus)
      : suite_(&suite),
        services_{Config(suite.config), FixtureCache(suite.options.fixture_cache)},
        run_(suite.options, bus, context_, patterns_, suite.definitions.limits),
        steps_(run_, main_thread, subject_, reach_, nowhere_) {}

  std::vector<std::string> execute(Plan plan) {
    steps_.ledger().serve_the_run();
    announce();
    Outcome end;
    {
      std::optional<Ticker> ticker;
      if (run_.options.ticks) ticker.emplace(run_);
      std::optional<OutputToLedgers> capture;
      if (run_.options.capture) capture.emplace(steps_.ledger());
      run_passes(std::move(plan), start());
      run_.pool.join();
      end = shut_down();
    }
    end.add_later(steps_.close());
    for (Failure& failure : end.findings.failures) failure.step = Step::engine_end;
    steps_.settle(Step::engine_end, end);
    std::vector<std::string> idle = patterns_.describe_idle();
    for (const std::string& line : idle) run_.bus.publish(Warning{line});
    run_.bus.publish(RunFinished{run_.bus.totals(), run_.now()});
    return idle;
  }

 private:
  void announce() {
    const RunOptions& options = run_.options;
    const auto now =
        std::chrono::duration_cast<std::chrono::milliseconds>(std::chrono::system_clock::now().time_since_epoch());
    const bool random = options.shuffle || options.jitter.count() > 0;
    run_.bus.publish(
        RunStarted{suite_->program, suite_->command, now, random ? std::optional(options.seed) : std::nullopt});
    for (const std::string& warning : suite_->warnings) run_.bus.publish(Warning{warning});
  }

  std::optional<Blockage> start() {
    Outcome outcome = steps_.run_unintercepted(Step::engine_start, [this] {
      for (const RunHook* hook = run_hooks; hook != nullptr; hook = hook->next) hook->start(adapters_);
      for (const MakeInterceptor make : suite_->definitions.interceptors)
        run_.interceptors.push_back(interceptors_.emplace_back(make()).get());
    });
    // Failures from before the run surface here, and keep nothing from running.
    const bool ready = interceptors_.size() == suite_->definitions.interceptors.size();
    std::optional<Blockage> blockage = steps_.settle(Step::engine_start, outcome);
    if (!ready) return blockage;
    reach_.interceptors = run_.interceptors;
    return steps_.settle(Step::engine_start, steps_.set_up(Step::engine_start, {}, nullptr));
  }

  void run_passes(Plan plan, const std::optional<Blockage>& blockage) {
    RunOptions options = run_.options;
    const std::size_t passes = options.list_arguments ? 1 : options.repeat;
    for (std::size_t pass = 1; pass <= passes && (pass == 1 || !run_.stopped()); ++pass, ++options.seed) {
      if (pass > 1 && options.shuffle)
        plan = make_plan(suite_->definitions, suite_->filter, options, &platform::usable_cores);
      run_.seed = options.seed;
      renew_keyed_latches();
      if (passes > 1) run_.bus.publish(PassStarted{pass, passes});
      std::ptrdiff_t expected = 0;
      for (const ClassPlan& planned : plan.classes) expected += std::ssize(planned.layout.tests);
      run_.bus.publish(TestsExpected{expected});
      Pass(run_, plan).execute(blockage);
    }
  }

  Outcome shut_down() {
    Outcome outcome = steps_.tear_down(Step::engine_end, {}, nullptr, context_.map());
    outcome.add_later(steps_.destroy({}, context_.map()));
    outcome.add_later(steps_.run_unintercepted(Step::engine_end, [this] {
      services_.fixtures.clear();
      interceptors_.clear();
    }));
    outcome.add_later(steps_.destroy({}, adapters_.map()));
    return outcome;
  }

  const Suite* suite_;
  EngineServices services_;
  EngineContext context_{services_};
  // A scope of their own, which outlasts the fixtures.
  EngineContext adapters_{services_};
  OwnedInterceptors interceptors_;
  PatternTracker patterns_;
  RunState run_;
  Subject subject_;
  Reach reach_{&context_};
  Location nowhere_;
  ScopeSteps steps_;
};

}  // namespace

RunHook::RunHook(void (*function)(EngineContext&)) noexcept : start(function), next(run_hooks) { run_hooks = this; }

std::vector<std::string> run_suite(const Suite& suite, Plan plan, EventBus& bus) {
  return Engine(suite, bus).execute(std::move(plan));
}

}  // namespace argosy::detail
