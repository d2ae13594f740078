#include "run/engine.hpp"

#include <argosy/detail/run_hook.hpp>

#include "fixtures/keyed.hpp"
#include "fixtures/map_state.hpp"
#include "platform/cores.hpp"
#include "run/class_run.hpp"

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

  [[nodiscard]] std::string id_of_child(std::size_t index) const override {
    return id_of({plan_->classes[index].definition->name, {}, {}});
  }

  RunState* run_;
  const Plan* plan_;
  std::vector<char> started_;
};

void run_passes(const Suite& suite, Plan plan, RunState& run, const std::optional<Blockage>& blockage) {
  RunOptions options = suite.options;
  const std::size_t passes = options.list_arguments ? 1 : options.repeat;
  for (std::size_t pass = 1; pass <= passes && (pass == 1 || !run.stopped()); ++pass, ++options.seed) {
    if (pass > 1 && options.shuffle)
      plan = make_plan(suite.definitions, suite.filter, options, &platform::usable_cores);
    run.seed = options.seed;
    renew_keyed_latches();
    if (passes > 1) run.bus.publish(PassStarted{pass, passes});
    Pass(run, plan).execute(blockage);
  }
}

}  // namespace

RunHook::RunHook(void (*function)(EngineContext&)) noexcept : start(function), next(run_hooks) { run_hooks = this; }

std::vector<std::string> run_suite(const Suite& suite, Plan plan, EventBus& bus) {
  const RunOptions& options = suite.options;
  EngineServices services{Config(suite.config), FixtureCache(options.fixture_cache)};
  EngineContext engine(services);
  PatternTracker patterns;
  RunState run(options, bus, engine, patterns, suite.definitions.limits);
  const Subject whole_run{};
  ScopeSteps steps(run, main_thread, whole_run);
  steps.ledger().serve_the_run();

  bus.publish(RunStarted{options.shuffle || options.jitter.count() > 0 ? std::optional(options.seed) : std::nullopt});
  for (const Problem& warning : suite.definitions.warnings)
    bus.publish(Warning{place_text(warning.where) + ": " + warning.message});

  // A scope of their own, which outlasts the fixtures.
  EngineContext adapters(services);
  std::optional<Blockage> blockage;
  if (run_hooks != nullptr) {
    blockage = steps.settle(Step::run, steps.run(Step::run, {}, [&] {
      for (const RunHook* hook = run_hooks; hook != nullptr; hook = hook->next) hook->start(adapters);
    }));
  }
  // Leases end newest first, so this comes after all of the engine's own.
  add_lease(engine.map(), [&] {
    services.fixtures.clear();
    while (release_newest(adapters.map())) {
    }
  });

  run_passes(suite, std::move(plan), run, blockage);

  run.pool.join();
  Outcome end = steps.finish({}, engine.map(), {});
  for (Failure& failure : end.findings.failures) failure.step = Step::run;
  steps.settle(Step::run, end);
  bus.publish(RunFinished{bus.totals(), run.now()});
  return patterns.describe_idle();
}

}  // namespace argosy::detail
