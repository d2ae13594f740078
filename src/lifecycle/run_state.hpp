// What all the scopes of a run share.
#pragma once

#include <argosy/context.hpp>

#include <atomic>
#include <chrono>
#include <map>
#include <mutex>
#include <set>
#include <string>

#include "events/event_bus.hpp"
#include "lifecycle/other_processes.hpp"
#include "lifecycle/pending_teardowns.hpp"
#include "plan/pattern_tracker.hpp"
#include "plan/run_options.hpp"
#include "platform/crash.hpp"
#include "platform/interrupts.hpp"
#include "platform/wakeup.hpp"
#include "schedule/pool.hpp"

namespace argosy::detail {

/// Why tests did not run.
struct SkipCause {
  std::string reason;
  /// The id of the failed hook or test, where one is the cause.
  std::string by;

  static SkipCause by_failure_of(const std::string& id) { return {id + " failed", id}; }
};

/// What a run has to do with other processes.
struct Relations {
  Processes& processes;
  /// Null outside a worker.
  ParentProcess* link = nullptr;
  std::size_t worker_number = 0;
  /// The clock is the same in all processes.
  Clock::time_point start = Clock::now();
};

class RunState {
 public:
  RunState(const RunOptions& run_options, EventBus& event_bus, EngineContext& context,
           std::map<std::string, std::size_t> limits, const Relations& relations);

  const RunOptions& options;
  EventBus& bus;
  EngineContext& engine;
  Processes& processes;
  ParentProcess* const link;
  const Clock::time_point start;
  PatternTracker patterns;
  PendingTeardowns debts;
  Pool pool;
  /// The global ones.
  std::vector<Interceptor*> interceptors;

  /// Those of the present pass. The class_results change only while the bus is held.
  std::size_t pass = 0;
  std::uint64_t seed = 0;
  std::span<ClassResults* const> class_results;
  /// Of the first pass. It changes only while the bus is held.
  SplitTally split;

  [[nodiscard]] std::chrono::nanoseconds now() const { return Clock::now() - start; }
  /// Empty where the run is no shard, or may not have come to all of its classes.
  [[nodiscard]] std::optional<std::uint64_t> split_digest() const {
    return options.shard && !stopped() && platform::crash_awaiting_reports() == nullptr ? std::optional(split.digest)
                                                                                        : std::nullopt;
  }
  void begin_pass(std::size_t number, std::uint64_t pass_seed);

  /// These publish a result, and stop the run after a failure under --fail-fast.
  void report(const TestFinished& result);
  /// A hook that fails in the same way in several processes is reported once in a pass.
  void report(const HookFailed& failure);
  /// For a class or an argument that began at `since`.
  void report_end(const Subject& subject, std::chrono::nanoseconds since, ThreadId thread);
  void report_skipped(const Subject& subject, const SkipCause& skip_cause, ThreadId thread,
                      bool named_by_position = false);
  void note_debt(const std::string& hook, bool owed);

  /// Nothing new starts from here on. The first cause holds.
  void stop(SkipCause cause);
  [[nodiscard]] bool stopped() const { return stopped_ || platform::interrupt_signal() != 0; }
  /// For what the stop kept from starting.
  [[nodiscard]] SkipCause stop_cause();
  /// A worker does not report what a stop keeps it from: another may yet run it.
  [[nodiscard]] bool leaves_to_runner(const SkipCause& skip_cause) {
    return link != nullptr && stopped() && skip_cause.reason == stop_cause().reason;
  }
  /// It is rung at each stop(), until it is removed.
  void set_stop_listener(const platform::Wakeup& wakeup, bool listens);

  /// Notes a provider's limit. Throws an Error where the name has another.
  void agree_on_limit(const std::string& name, std::size_t count);

 private:
  std::atomic<bool> stopped_ = false;
  std::mutex mutex_;
  SkipCause stop_cause_;
  std::set<const platform::Wakeup*> stop_listeners_;
  std::set<std::string> hook_failures_;
  std::map<std::string, std::size_t> limits_;
};

/// For what an interrupt kept from starting or from finishing.
std::string interrupt_text();

}  // namespace argosy::detail
