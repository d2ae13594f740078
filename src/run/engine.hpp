// The outermost scope of a process that runs tests: its context, its interceptors, and the capture of its output.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <optional>

#include "fixtures/config.hpp"
#include "fixtures/contexts.hpp"
#include "run/interception.hpp"
#include "run/scope_steps.hpp"
#include "run/watchdog.hpp"

namespace argosy::detail {

/// One at a time.
class Engine {
 public:
  /// Where the engine could not start, nothing may run.
  using Work = FunctionRef<void(const std::optional<Blockage>&)>;

  Engine(const Definitions& definitions, const RunOptions& options, const ConfigValues& config, EventBus& bus,
         const Relations& relations);

  [[nodiscard]] RunState& state() { return run_; }

  /// Calls `work` between the engine's start and its end.
  void execute(Watchdog::Duties& duties, Work work);
  /// The same for a process whose workers do all the testing: it runs none of the user's code.
  void supervise(Watchdog::Duties& duties, Work work);

 private:
  std::optional<Blockage> start();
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
  Reach reach_;
  Location nowhere_;
  ScopeSteps steps_;
};

}  // namespace argosy::detail
