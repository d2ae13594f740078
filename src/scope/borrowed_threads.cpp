#include "scope/borrowed_threads.hpp"

#include <exception>
#include <utility>

#include "platform/forks.hpp"
#include "platform/threads.hpp"
#include "scope/active_scopes.hpp"
#include "scope/recording.hpp"

namespace argosy::detail {
namespace {

// Replaces the calling thread's binding for as long as it lives.
class TemporaryBinding {
 public:
  explicit TemporaryBinding(ScopeHandle* handle) : outer_(std::exchange(bound_here, handle)) {}
  TemporaryBinding(const TemporaryBinding&) = delete;
  TemporaryBinding& operator=(const TemporaryBinding&) = delete;
  ~TemporaryBinding() { bound_here = outer_; }

 private:
  ScopeHandle* outer_;
};

// Pauses the step that the calling thread is running, if any, for as long as it lives.
class PausedStep {
 public:
  PausedStep() : step_(running_here) {
    if (step_ == nullptr) return;
    ActiveScopes& scopes = ActiveScopes::get();
    const std::lock_guard lock(scopes.mutex);
    step_->activity.paused_at = Clock::now();
    std::erase(scopes.running, step_);
    scopes.paused.push_back(step_);
    scopes.running_has_changed();
    step_->publish_state();
  }
  PausedStep(const PausedStep&) = delete;
  PausedStep& operator=(const PausedStep&) = delete;

  ~PausedStep() {
    if (step_ == nullptr) return;
    ActiveScopes& scopes = ActiveScopes::get();
    const std::lock_guard lock(scopes.mutex);
    Activity& activity = step_->activity;
    activity.deadline = activity.deadline.load() + (Clock::now() - activity.paused_at.load());
    activity.paused_at = Clock::time_point();
    std::erase(scopes.paused, step_);
    scopes.running.push_back(step_);
    running_here = step_;
    scopes.running_has_changed();
    step_->publish_state();
  }

  /// Returns null if the thread was not running a step.
  [[nodiscard]] const Activity* activity() const { return step_ != nullptr ? &step_->activity : nullptr; }

 private:
  ScopeRecorder* step_;
};

}  // namespace

FixtureMaking::FixtureMaking(const std::string& fixture)
    : outer_binding_(bound_here),
      failures_before_(failures_recorded_on_this_thread()),
      exceptions_before_(std::uncaught_exceptions()) {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  ScopeHandle* maker = this_threads_handle();
  if (maker == nullptr) return;
  handle_ = new ScopeHandle{fixture};
  handle_->maker = ScopeHandle::retain(maker);
  handle_->is_being_made = true;
  bound_here = handle_;
  if (ScopeRecorder* recorder = handle_->current()) {
    limit_ = recorder->activity.limit;
    recorder->begin_making_fixture();
  }
}

FixtureMaking::~FixtureMaking() {
  if (handle_ == nullptr) return;
  const std::lock_guard lock(ActiveScopes::get().mutex);
  if (ScopeRecorder* recorder = handle_->current())
    recorder->end_making_fixture(std::uncaught_exceptions() > exceptions_before_);
  handle_->is_being_made = false;
  bound_here = outer_binding_;
  ScopeHandle::release(handle_);
}

bool FixtureMaking::has_failed() const {
  return failures_recorded_on_this_thread() != failures_before_ ||
         (handle_ != nullptr && handle_->failed_while_being_made);
}

void destroy_fixture_for_the_run(const std::string& fixture, std::optional<std::chrono::nanoseconds> limit,
                                 FunctionRef<void()> destroy) {
  if (platform::in_forked_child()) return destroy();
  const PausedStep paused;
  const TemporaryBinding unbound(nullptr);
  ScopeRecorder recorder(ScopeRecorder::Role::fixture_destructor, fixture);
  Activity& activity = recorder.activity;
  const Activity* outer = paused.activity();
  activity.thread = platform::this_thread_handle();
  activity.is_on_pool_thread = outer != nullptr && outer->is_on_pool_thread;
  activity.limit = limit.value_or(outer != nullptr ? outer->limit : std::chrono::nanoseconds());
  activity.step = Step::engine_end;
  if (outer != nullptr) activity.timing = outer->timing;

  recorder.start_running();
  recorder.begin_step(Step::engine_end);
  destroy();
  if (activity.is_overdue() && activity.timer != Activity::Timer::stuck) {
    Failure failure = timeout_failure(activity.limit);
    failure.message += "\n  while destroying " + fixture;
    record_failure(std::move(failure));
  }
  recorder.end_step();
  recorder.stop_running();
  recorder.close();
}

void wait_for_fixture_destructor(FunctionRef<void()> wait) {
  const Clock::time_point start = Clock::now();
  wait();
  if (running_here == nullptr) return;
  Activity& activity = running_here->activity;
  const std::lock_guard lock(ActiveScopes::get().mutex);
  activity.deadline = activity.deadline.load() + (Clock::now() - start);
  running_here->publish_state();
}

ReporterScope::ReporterScope(std::string description)
    : description_(std::move(description)), recorder_(ScopeRecorder::Role::reporter, description_) {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  handle_ = recorder_.handle();
}

void ReporterScope::call(FunctionRef<void()> work) {
  const TemporaryBinding binding(handle_);
  is_calling_reporter = true;
  work();
  is_calling_reporter = false;
}

}  // namespace argosy::detail
