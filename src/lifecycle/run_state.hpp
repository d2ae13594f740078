// The state that all scopes of a run share within one process.
//
// The order of the mutexes. A thread that holds one of these may lock only those that come later in the list:
//
//   1. the event bus                      EventBus; also guards ClassResults and ArgumentResults
//   2. the scopes                         ActiveScopes::mutex; also guards every ScopeRecorder
//   3. the captured output                Capture
//   4. the run's state, its own record    RunState; neither is locked while the other is held
//   5. the thread pool                    Pool; also guards the scheduler and its lock table
//   6. the channel to the parent process  ParentClient
//
// The only user code that runs under any of them is a reporter, which runs under the event bus. A reporter may print
// or fail a check, which locks the scopes; that is why the bus comes first. The mutexes of a map and of the fixture
// cache are never held while one of these six is locked. The mutex of EvidenceStore comes between 1 and 2, and that of
// KeyUsage just before 6. The watchdog never waits long for 1, 2 or 3, because the thread that holds one may have
// crashed.
#pragma once

#include <argosy/context.hpp>

#include <atomic>
#include <chrono>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <tuple>

#include "context/key_usage.hpp"
#include "events/event_bus.hpp"
#include "lifecycle/other_processes.hpp"
#include "plan/argument_warnings.hpp"
#include "plan/expectation_table.hpp"
#include "plan/pattern_tracker.hpp"
#include "plan/run_options.hpp"
#include "platform/interrupts.hpp"
#include "platform/wakeup.hpp"
#include "results/process_record.hpp"
#include "schedule/pool.hpp"

namespace argosy::detail {

/// The place of this process among the processes of the run.
struct ProcessRole {
  ChildProcesses& children;
  /// It is null unless this process is a worker.
  ParentProcess* parent = nullptr;
  std::size_t worker_number = 0;
  /// The start of the run. All processes share the clock.
  Clock::time_point start = Clock::now();
};

class RunState final : public NoteObserver {
 public:
  /// `limits` has the count of each lock name that the declarations use as a limit.
  RunState(const RunOptions& run_options, EventBus& event_bus, EngineContext& context,
           std::map<std::string, std::size_t> limits, const ProcessRole& role);

  const RunOptions& options;
  EventBus& bus;
  EngineContext& engine;
  ChildProcesses& children;
  ParentProcess* const parent;
  const Clock::time_point start;
  PatternTracker patterns;
  KeyUsage key_usage;
  ExpectationTable expectations{options.expectations};
  ArgumentTagTracker argument_tags;
  Pool pool;
  std::vector<Interceptor*> global_interceptors;

  /// The number of the current pass, counted from 1, and its seed.
  std::size_t pass = 0;
  std::uint64_t seed = 0;
  /// The classes of the current pass. The event bus guards this.
  std::span<ClassResults* const> classes;
  /// How the first pass was split into shards. The event bus guards this.
  SplitTally split;

  /// Returns the time since the start of the run.
  [[nodiscard]] std::chrono::nanoseconds now() const { return Clock::now() - start; }
  /// Returns the timing of something that starts now on `thread`.
  [[nodiscard]] Timing timing_now(ThreadId thread) const { return {now(), {}, thread + 1}; }
  /// Returns the timing of something that began at `since` and ends now.
  [[nodiscard]] Timing timing_since(std::chrono::nanoseconds since, ThreadId thread) const {
    return {since, now() - since, thread + 1};
  }
  void begin_pass(std::size_t number, std::uint64_t pass_seed);

  /// Publishes a test's result. Under --fail-fast, a failure stops the run.
  void report(const TestFinished& result, const EventBus::Lock& held);
  /// The same for a hook. A hook that fails in the same way in several processes is published once in each pass.
  void report(const HookFailed& failure);
  /// Reports a failure of the run itself, and returns the cause for the tests that it blocks.
  SkipCause report_run_failure(Failure failure, OutputText output = {});
  /// Publishes the result of a test that never began. Under --list-arguments it lists the test instead.
  void report_skipped(const Subject& test, const SkipCause& cause, ThreadId thread, bool named_by_position = false);
  /// Publishes that a process has ended without running a teardown. `cause` is the id of what ended it.
  void report_lost(const Teardown& teardown, const std::string& cause);

  /// Takes a note of this process. A worker sends the note to its parent, and any other process keeps it.
  void on_note(const ProcessNote& note) override;
  /// Does what a note of any process means for the run as a whole: it may stop the run, or make up for a lost teardown.
  void react_to(const ProcessNote& note);
  /// Calls `use` with this process's own record, and returns its result.
  template <class Function>
  auto with_own_record(Function use) {
    const std::lock_guard lock(record_mutex_);
    return use(own_record_);
  }
  /// Takes a result's failures out of this process's own record. The caller must hold the event bus, and must publish
  /// the result before it releases the bus.
  void mark_reported(const std::string& id);

  /// Lets nothing new start. If this is called again, the first cause stays.
  void stop(SkipCause cause);
  [[nodiscard]] bool stopped() const { return stopped_ || platform::interrupt_signal() != 0; }
  /// Returns the cause for the tests that the stop keeps from starting.
  [[nodiscard]] SkipCause stop_cause();
  /// Returns true if this process must not report the tests that `cause` keeps from running. A worker that is stopping
  /// leaves them to its parent, because another worker may still run them.
  [[nodiscard]] bool leaves_to_parent(const SkipCause& cause) const { return parent != nullptr && cause.is_stop; }
  /// Adds or removes a wakeup that is rung at each call of stop().
  void set_stop_listener(const platform::Wakeup& wakeup, bool listens);

  /// Lets this process's scheduler choose the members for the thread's innermost scope, whose locks are `locks`.
  /// Returns them with those of the scopes around it, or returns none if the scope holds no member itself.
  HeldMembers take_members(ThreadId thread, const LockSet* locks) {
    return locks != nullptr && locks->holds_a_member() ? pool.take_members(thread) : HeldMembers();
  }
  /// Notes the count that a lock provider gives to a limit. Throws an Error if the name already has a different count,
  /// or is a pool.
  void agree_on_limit(const std::string& name, std::size_t count);

 private:
  // The id of a hook, and the kind, place and message of each of its failures.
  using HookFailureValue = std::pair<std::string, std::vector<std::tuple<Failure::Kind, std::string, std::string>>>;

  void stop_if_failing_fast(const std::string& failed_id);

  std::atomic<bool> stopped_ = false;
  std::mutex mutex_;
  SkipCause stop_cause_;
  std::set<const platform::Wakeup*> stop_listeners_;
  std::map<std::string, std::size_t> limits_;

  std::mutex record_mutex_;
  ProcessRecord own_record_;

  // The event bus guards these two.
  std::set<HookFailureValue> published_hook_failures_;
  std::set<Teardown> lost_teardowns_;
  std::atomic<bool> has_lost_teardowns_ = false;
};

/// Returns the cause for what an interrupt keeps from starting or from finishing.
SkipCause interrupt_cause();

}  // namespace argosy::detail
