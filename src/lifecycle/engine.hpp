// The outermost scope of a process: the run's context, its global interceptors and its shared fixtures.
#pragma once

#include <optional>

#include "context/config.hpp"
#include "context/contexts.hpp"
#include "lifecycle/interception.hpp"
#include "lifecycle/scope_steps.hpp"

namespace argosy::detail {

/// A process may have only one at a time. Call open(), start(), shut_down() and close() in that order. A process that
/// leaves all testing to its workers runs none of the user's code, so it calls only open() and close().
class Engine {
 public:
  Engine(const Definitions& definitions, const RunOptions& options, const ConfigValues& config, EventBus& bus,
         const ProcessRole& role);

  [[nodiscard]] RunState& state() { return run_; }
  [[nodiscard]] ScopeRecorder& recorder() { return steps_.recorder(); }
  [[nodiscard]] bool has_time_limits() const {
    return definitions_->has_time_limits || run_.options.timeout.count() > 0;
  }

  /// From now on, failures that belong to no other scope are recorded for the run.
  void open();
  /// Reports the failures from before the run, such as those of static constructors. start() does this too.
  void report_early_failures();
  /// Constructs the global interceptors, and runs the engine_start step. If that does not pass, returns the cause for
  /// skipping all tests.
  std::optional<SkipCause> start();
  /// Runs the engine_end step, and destroys the shared fixtures and the global interceptors.
  Outcome shut_down();
  /// Reports the failures in `end`, together with all others that were recorded for the run.
  void close(Outcome end);

 private:
  const Definitions* definitions_;
  EngineServices services_;
  EngineContext context_{services_};
  // Adapters such as the one for GoogleMock get a context of their own, which must outlive the shared fixtures.
  EngineContext adapters_{services_};
  OwnedInterceptors interceptors_;
  RunState run_;
  Subject subject_;
  StepContexts contexts_;
  Location no_location_;
  ScopeSteps steps_;
};

}  // namespace argosy::detail
