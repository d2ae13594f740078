#include "lifecycle/engine.hpp"

#include <argosy/detail/run_hook.hpp>

#include "scope/scope_output.hpp"

namespace argosy::detail {
namespace {

constinit const RunHook* run_hooks = nullptr;

}  // namespace

RunHook::RunHook(void (*function)(EngineContext&)) noexcept : start(function), next(run_hooks) { run_hooks = this; }

Engine::Engine(const Definitions& definitions, const RunOptions& options, const ConfigValues& config, EventBus& bus,
               const Relations& relations)
    : definitions_(&definitions),
      services_{Config(config), FixtureCache(options.fixture_cache), relations.worker_number},
      run_(options, bus, context_, definitions.limits, relations),
      contexts_{.engine = &context_, .limit = options.timeout},
      steps_(run_, main_thread, subject_, contexts_, nowhere_) {}

void Engine::execute(Watchdog::Duties& duties, Work work) {
  steps_.recorder().serve_the_run();
  Outcome end;
  {
    std::optional<ScopeOutput> capture;
    if (run_.options.capture) capture.emplace(steps_.recorder());
    const Watchdog watchdog(run_, duties, definitions_->has_time_limits, capture ? &capture->capture() : nullptr);
    // Nobody would empty the pipes.
    if (capture && !watchdog.is_running()) capture->capture().leave_the_descriptors();
    work(start());
    run_.pool.join();
    end = shut_down();
  }
  close(std::move(end));
}

void Engine::supervise(Watchdog::Duties& duties, Work work) {
  const Watchdog watchdog(run_, duties, false, nullptr);
  steps_.recorder().serve_the_run();
  steps_.settle(Step::engine_start, steps_.run_unintercepted(Step::engine_start, [] {}));
  work(std::nullopt);
  close({});
}

std::optional<SkipCause> Engine::start() {
  Outcome outcome = steps_.run_unintercepted(Step::engine_start, [this] {
    for (const RunHook* hook = run_hooks; hook != nullptr; hook = hook->next) hook->start(adapters_);
    for (const MakeInterceptor make : definitions_->interceptors)
      run_.interceptors.push_back(interceptors_.emplace_back(make()).get());
  });
  // Failures from before the run surface here, and keep nothing from running.
  const bool ready = interceptors_.size() == definitions_->interceptors.size();
  std::optional<SkipCause> skip_cause = steps_.settle(Step::engine_start, outcome);
  if (!ready) return skip_cause;
  contexts_.interceptors = run_.interceptors;
  if (!interceptors_.empty()) steps_.owe(Step::engine_end);
  return steps_.settle(Step::engine_start, steps_.set_up(Step::engine_start, {}, nullptr));
}

Outcome Engine::shut_down() {
  Outcome outcome = steps_.tear_down(Step::engine_end, {}, nullptr, context_.map());
  outcome.add_later(steps_.destroy({}, context_.map()));
  outcome.add_later(steps_.run_unintercepted(Step::engine_end, [this] {
    services_.fixtures.clear();
    interceptors_.clear();
  }));
  outcome.add_later(steps_.destroy({}, adapters_.map()));
  return outcome;
}

void Engine::close(Outcome end) {
  steps_.close(end);
  for (Failure& failure : end.findings.failures) failure.step = Step::engine_end;
  steps_.settle(Step::engine_end, end);
}

}  // namespace argosy::detail
