#include "lifecycle/engine.hpp"

#include <argosy/detail/run_hook.hpp>

#include "check/step_end.hpp"
#include "context/access.hpp"
#include "scope/evidence_store.hpp"

namespace argosy::detail {
namespace {

constinit const RunHook* run_hooks = nullptr;

}  // namespace

RunHook::RunHook(void (*function)(EngineContext&)) noexcept : start(function), next(run_hooks) { run_hooks = this; }

Engine::Engine(const Definitions& definitions, const RunOptions& options, const ConfigValues& config, EventBus& bus,
               const ProcessRole& role)
    : definitions_(&definitions),
      services_{Config(config), FixtureCache(options.fixture_cache), role.worker_number},
      run_(options, bus, context_, definitions.limits, role),
      contexts_{.engine = &context_, .limit = options.timeout},
      steps_(run_, main_thread, subject_, contexts_, no_location_) {}

void Engine::open() {
  set_observers(&run_, run_.parent);
  EvidenceStore::get().open(run_.options.artifacts, run_.bus);
  Access::recorder(adapters_) = &steps_.recorder();
  watch_terminate();
  steps_.expect_teardown(Step::engine_end);
  steps_.recorder().become_the_runs_recorder();
}

void Engine::report_early_failures() {
  steps_.report_hook(Step::engine_start, steps_.run_unintercepted(Step::engine_start, [] {}));
}

std::optional<SkipCause> Engine::start() {
  const Outcome outcome = steps_.run_unintercepted(Step::engine_start, [this] {
    for (const RunHook* hook = run_hooks; hook != nullptr; hook = hook->next) hook->start(adapters_);
    for (const MakeInterceptor make : definitions_->interceptors)
      run_.global_interceptors.push_back(interceptors_.emplace_back(make()).get());
  });
  // The outcome also has the failures from before the run. Those fail the run, but keep no test from running.
  std::optional<SkipCause> cause = steps_.report_hook(Step::engine_start, outcome);
  if (interceptors_.size() < definitions_->interceptors.size()) return cause;
  contexts_.interceptors = run_.global_interceptors;
  if (!interceptors_.empty()) steps_.owe(Step::engine_end);
  return steps_.report_hook(Step::engine_start, steps_.set_up(Step::engine_start, {}, nullptr));
}

Outcome Engine::shut_down() {
  Outcome outcome = steps_.tear_down(Step::engine_end, {}, nullptr, context_.map());
  outcome.add_teardown(steps_.destroy({}, context_.map()));
  outcome.add_teardown(steps_.run_unintercepted(Step::engine_end, [this] {
    services_.fixtures.clear();
    interceptors_.clear();
  }));
  outcome.add_teardown(steps_.destroy({}, adapters_.map()));
  return outcome;
}

void Engine::close(Outcome end) {
  steps_.close(end, Step::engine_end);
  for (Failure& failure : end.failures) failure.step = Step::engine_end;
  steps_.report_hook(Step::engine_end, end);
  set_observers(nullptr, nullptr);
}

}  // namespace argosy::detail
