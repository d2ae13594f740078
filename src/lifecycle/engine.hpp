// The outermost scope of a process that runs tests: its context, its interceptors, and the capture of its output.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <optional>

#include "context/config.hpp"
#include "context/contexts.hpp"
#include "lifecycle/interception.hpp"
#include "lifecycle/scope_steps.hpp"
#include "recovery/watchdog.hpp"

namespace argosy::detail {

/// One at a time.
class Engine {
 public:
  /// Where the engine could not start, nothing may run.
  using Work = FunctionRef<void(const std::optional<SkipCause>&)>;

  Engine(const Definitions& definitions, const RunOptions& options, const ConfigValues& config, EventBus& bus,
         const Relations& relations);

  [[nodiscard]] RunState& state() { return run_; }

  /// Calls `work` between the engine's start and its end.
  void execute(Watchdog::Duties& duties, Work work);
  /// The same for a process whose workers do all the testing: it runs none of the user's code.
  void supervise(Watchdog::Duties& duties, Work work);

 private:
  std::optional<SkipCause> start();
  Outcome shut_down();
  void close(Outcome end);

  const Definitions* definitions_;
  EngineServices services_;
  EngineContext context_{services_};
  // A scope of their own, which outlasts the fixtures.
  EngineContext adapters_{services_};
  OwnedInterceptors interceptors_;
  RunState run_;
  Subject subject_;
  StepContexts contexts_;
  Location nowhere_;
  ScopeSteps steps_;
};

}  // namespace argosy::detail
