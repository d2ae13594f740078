// Runs the steps of one scope, and returns the outcome of each.
//
// Every piece of the user's code in the lifecycle is called from here, through three layers:
//
//   run_intercepted   pauses for --jitter, and calls the interceptors around the work
//   run_timed         makes the scope run, applies the time limit, publishes the step's events and notes its outcome
//   call_user_code    catches what the code throws, and moves what the recorder has collected into the outcome
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <atomic>
#include <initializer_list>
#include <optional>
#include <vector>

#include "context/contexts.hpp"
#include "lifecycle/parameters.hpp"
#include "lifecycle/run_state.hpp"
#include "scope/scope_recorder.hpp"

namespace argosy::detail {

/// Returns how long --jitter pauses before a step. The pause is at most `longest`, and the same seed repeats it.
std::chrono::nanoseconds jitter_pause(std::uint64_t seed, const Subject& subject, Step step,
                                      std::chrono::nanoseconds longest);

class ScopeSteps final : DeferObserver {
 public:
  /// `subject`, `contexts` and `where` must outlive this object. `where` is the place of a failure that has no better
  /// one. If the scope is a test, it began at `start`, and it counts as running from now on, even between its steps.
  ScopeSteps(RunState& run, ThreadId thread, const Subject& subject, const StepContexts& contexts,
             const Location& where, std::chrono::nanoseconds start = {});

  /// Runs `work` as a step. Whatever it throws becomes a failure at `where`.
  Outcome run(Step step, const Location& where, FunctionRef<void()> work);
  /// The same, and then lets `judge` change the outcome before the interceptors see it.
  Outcome run(Step step, const Location& where, FunctionRef<void()> work, FunctionRef<void(Outcome&)> judge);
  /// The same without interceptors and events, for work such as constructing the interceptors themselves.
  Outcome run_unintercepted(Step step, FunctionRef<void()> work);
  /// Runs the body step of a test whose work is all done by another process.
  Outcome run_in_other_process(FunctionRef<Outcome()> work);

  /// Runs the set-up hooks in order, until one of them does not pass.
  Outcome set_up(Step step, const std::vector<Member>& hooks, void* object);
  /// Runs the teardown hooks, and then empties the scope's map, whatever fails. It leaves out the teardown hook of a
  /// derived class whose own set-up hook never began, because a base's set-up hook did not pass.
  Outcome tear_down(Step step, const std::vector<Member>& hooks, void* object, const Map& map);
  /// Destroys the objects in the given order, and only then releases the shared fixtures that they may rely on.
  Outcome destroy_all(std::span<Box* const> objects, const Map& map);
  Outcome destroy(std::initializer_list<Box*> objects, const Map& map) { return destroy_all(objects, map); }
  /// Ends the scope. Adds to `outcome`, which will be reported under `step`, what other threads have recorded and
  /// printed since the last step.
  void close(Outcome& outcome, Step step);

  /// Says that tear_down() will be called for `teardown`. That step then reports a failure which arrives between two
  /// steps, and it is owed from the moment when a call is deferred to this scope.
  void expect_teardown(Step teardown);
  /// Says that the teardown has ended, and is no longer owed. tear_down() calls this, except for a test.
  void end_teardown(Step teardown);
  /// Says that `step` reports a failure which arrives between two steps. Work that has no teardown calls this instead.
  void report_late_failures_under(Step step) { recorder_.activity.next_teardown = step; }
  /// Notes that the scope owes `teardown`. If the process is lost before that step has ended, the teardown is reported
  /// as lost. Any thread may call this, any number of times.
  void owe(Step teardown);

  /// Returns true if set_up() would do anything.
  [[nodiscard]] bool has_work(const std::vector<Member>& hooks) const {
    return !hooks.empty() || !contexts_->interceptors.empty();
  }
  /// Returns true if tear_down() would do anything.
  [[nodiscard]] bool has_work(const std::vector<Member>& hooks, const Map& map) const;

  /// Publishes the failures or the output of a step outside any test. If the step did not pass, returns the cause for
  /// skipping the tests below it.
  std::optional<SkipCause> report_hook(Step step, const Outcome& outcome);

  [[nodiscard]] ScopeRecorder& recorder() { return recorder_; }

 private:
  using Work = FunctionRef<void(Outcome&)>;

  // A test's fixtures are cleaned up after a crash. Those of a wider scope count as part of its teardown.
  void on_deferred_call(bool is_fixture) override {
    if (!is_test_ || !is_fixture) owe(recorder_.activity.next_teardown);
  }

  Outcome run_intercepted(Step step, Work work);
  Outcome run_timed(Step step, bool has_events, Work work);
  void call_user_code(const Location& where, Outcome& outcome, FunctionRef<void()> code);
  void add_timeout_if_late(Outcome& outcome);
  void add_fixture_notes(Failure& failure);
  void attach_logs(Step failed_step) const;
  void finish_teardown(Step teardown);

  RunState* run_;
  ThreadId thread_;
  const Subject* subject_;
  const StepContexts* contexts_;
  const Location* where_;
  // The first set-up hook counts as begun as soon as its step has, even if an interceptor keeps the hook from running.
  std::size_t set_ups_begun_ = 1;
  bool is_test_ = false;
  bool has_timed_out_ = false;
  bool has_added_fixture_notes_ = false;
  // Has one bit for each Step that is owed.
  std::atomic<unsigned> owed_ = 0;
  ScopeRecorder recorder_;
};

}  // namespace argosy::detail
