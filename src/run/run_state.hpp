// What all the scopes of a run share.
#pragma once

#include <argosy/context.hpp>

#include <atomic>
#include <chrono>
#include <map>
#include <mutex>
#include <string>

#include "events/event_bus.hpp"
#include "plan/run_options.hpp"
#include "run/pattern_tracker.hpp"
#include "run/pool.hpp"

namespace argosy::detail {

/// Why tests did not run.
struct Blockage {
  std::string reason;
  /// The id of the failed hook or test, where one is the cause.
  std::string by;
};

class RunState {
 public:
  RunState(const RunOptions& run_options, EventBus& event_bus, EngineContext& context, PatternTracker& tracker,
           std::map<std::string, std::size_t> limits);

  const RunOptions& options;
  EventBus& bus;
  EngineContext& engine;
  PatternTracker& patterns;
  Pool pool;
  /// The global ones.
  std::vector<Interceptor*> interceptors;
  /// That of the present pass.
  std::uint64_t seed = 0;

  [[nodiscard]] std::chrono::nanoseconds now() const { return std::chrono::steady_clock::now() - start_; }

  /// These publish a result, and stop the run after a failure under --fail-fast.
  void report(const TestFinished& result);
  void report(const HookFailed& failure);
  /// For a class or an argument that began at `start`.
  void report_end(const Subject& subject, std::chrono::nanoseconds start, ThreadId thread);
  void report_skipped(const Subject& subject, const Blockage& blockage, ThreadId thread);

  [[nodiscard]] bool stopped() const { return stopped_; }
  /// For what the stop kept from starting.
  [[nodiscard]] Blockage stop_cause();

  /// Notes a provider's limit. Throws an Error where the name has another.
  void agree_on_limit(const std::string& name, std::size_t count);

 private:
  void stop_after(std::string id);

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::atomic<bool> stopped_ = false;
  std::mutex mutex_;
  std::string first_failure_;
  std::map<std::string, std::size_t> limits_;
};

}  // namespace argosy::detail
