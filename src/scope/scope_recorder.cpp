#include "scope/scope_recorder.hpp"

#include <algorithm>
#include <utility>

#include "platform/forks.hpp"
#include "platform/threads.hpp"
#include "scope/active_scopes.hpp"
#include "scope/exit_guard.hpp"
#include "text/escapes.hpp"

namespace argosy::detail {
namespace {

constexpr Subject the_run{};

ScopeKey next_key() {
  static constinit std::atomic<ScopeKey> last = 0;
  return last.fetch_add(1, std::memory_order_relaxed) + 1;
}

Failure failure_in_forked_child(const std::string& text) {
  return {Failure::Kind::check, {}, "in a forked child: " + escape_invalid_utf8(text)};
}

}  // namespace

ScopeRecorder::ScopeRecorder(const Subject& subject) : subject_(&subject) { output_.scope = next_key(); }

ScopeRecorder::ScopeRecorder(Role role, std::string_view description) : ScopeRecorder(the_run) {
  role_ = role;
  description_ = description;
}

// A recorder is still open here only if an exception has left its scope. Its failures must not vanish with it.
ScopeRecorder::~ScopeRecorder() {
  if (is_closed_) return;
  close();
  ActiveScopes& scopes = ActiveScopes::get();
  for (Failure& failure : take().failures) {
    const std::lock_guard lock(scopes.mutex);
    if (scopes.run != nullptr) {
      scopes.run->add(std::move(failure));
    } else {
      report_outside_a_run(std::move(failure));
    }
  }
}

void ScopeRecorder::become_the_runs_recorder() {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  scopes.run = this;
  for (Failure& failure : note_run_started()) add(std::move(failure));
}

void ScopeRecorder::start_running() {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  scopes.running.push_back(this);
  running_here = this;
  is_running_.store(true, std::memory_order_relaxed);
  scopes.running_has_changed();
}

void ScopeRecorder::stop_running() {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  stop_running_locked();
  publish_state();
}

void ScopeRecorder::stop_running_locked() {
  ActiveScopes& scopes = ActiveScopes::get();
  *std::find(scopes.running.begin(), scopes.running.end(), this) = scopes.running.back();
  scopes.running.pop_back();
  running_here = nullptr;
  is_running_.store(false, std::memory_order_relaxed);
  scopes.running_has_changed();
}

void ScopeRecorder::begin_step(Step step) {
  activity.step.store(step, std::memory_order_relaxed);
  if (activity.limit.count() > 0) {
    activity.deadline = Clock::now() + activity.limit;
    activity.timer = Activity::Timer::running;
  }
  publish_state();
}

void ScopeRecorder::end_step() {
  if (activity.limit.count() == 0) return;
  std::unique_lock lock(ActiveScopes::get().mutex);
  Activity::Timer expected = Activity::Timer::running;
  const bool is_stuck = !activity.timer.compare_exchange_strong(expected, Activity::Timer::off);
  lock.unlock();
  // The step has been reported as stuck, and the teardowns above it as lost. Going on would contradict both.
  if (is_stuck) platform::block_forever();
  publish_state();
}

void ScopeRecorder::set_in_body(bool is_inside) {
  activity.is_in_body = is_inside;
  publish_state();
}

StepState ScopeRecorder::state() const {
  using State = UnfinishedScope::State;
  StepState state;
  state.scope = name();
  if (is_running()) state.state = activity.is_paused() ? State::paused : State::running;
  state.step = activity.step;
  state.attempt = activity.attempt;
  state.timing = activity.timing;
  state.limit = activity.limit;
  if (activity.timer != Activity::Timer::off) {
    state.deadline = activity.deadline.load().time_since_epoch();
    state.since = Clock::now().time_since_epoch();
  }
  state.in_body = activity.is_in_body && fixtures_being_made_ == 0;
  if (role_ == Role::fixture_destructor) state.fixture = description_;
  return state;
}

void ScopeRecorder::publish_state() const {
  StepObserver* observer = ActiveScopes::get().step_observer;
  // The parent process has already been told that a stuck step is over.
  if (observer != nullptr && activity.timer != Activity::Timer::stuck) observer->on_step(state());
}

ScopeKey ScopeRecorder::add(Failure failure) {
  ScopeRecorder* run = ActiveScopes::get().run;
  if (role_ == Role::fixture_destructor && run != nullptr) {
    failure.unforgivable = true;
    return run->add(std::move(failure));
  }
  // A failure that arrives between two steps is not the failure of the step that happens to collect it.
  if (!is_running()) failure.unforgivable = true;
  if (fixtures_being_made_ > 0) fixture_failed_ = true;
  const bool is_kept = should_keep(failures_, failure);
  if (is_kept) {
    write_note(failure);
    failures_.push_back(std::move(failure));
  } else {
    ++omitted_failures_;
  }
  has_failure_or_skip_.store(true, std::memory_order_release);
  return is_kept ? key() : 0;
}

void ScopeRecorder::reword(const FailureReworded& change) {
  if (change.apply_to(failures_) && role_ != Role::reporter) ActiveScopes::get().note(change);
}

void ScopeRecorder::write_note(Failure& failure) {
  // A reporter's failures need no note, because the crash handler asks the reports for them.
  if (role_ == Role::reporter) return;
  failure.step = is_running() ? activity.step : activity.next_teardown;
  failure.attempt = activity.attempt;
  has_unjudged_ = true;
  ActiveScopes::get().note(FailureRecorded{name(), failure, fixture_failed_});
}

void ScopeRecorder::announce(Failure failure) {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  write_note(failure);
}

void ScopeRecorder::note_judged(Step step, std::span<const Failure> failures) {
  if (failures.empty() && !has_unjudged_.load(std::memory_order_relaxed)) return;
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  has_unjudged_ = !failures_.empty();
  scopes.note(StepJudged{name(), step, failures, failures_});
}

void ScopeRecorder::add_skip(std::string reason) {
  if (!skip_reason_) skip_reason_ = std::move(reason);
  has_failure_or_skip_.store(true, std::memory_order_release);
}

Outcome ScopeRecorder::take() {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  Outcome news;
  news.failures = std::exchange(failures_, {});
  if (omitted_failures_ > 0) news.failures.push_back(omitted_failures(std::exchange(omitted_failures_, 0)));
  if (auto reason = std::exchange(skip_reason_, std::nullopt)) news.skip = SkipCause{std::move(*reason)};
  has_failure_or_skip_.store(false, std::memory_order_relaxed);
  return news;
}

void ScopeRecorder::collect_from_forked_children() {
  if (const std::optional<std::string> text = platform::collect_from_children(fork_address())) {
    const std::lock_guard lock(ActiveScopes::get().mutex);
    add(failure_in_forked_child(*text));
  }
}

OutputText ScopeRecorder::take_output() {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  return scopes.capture != nullptr ? scopes.capture->take(output_) : output_.take();
}

ScopeHandle* ScopeRecorder::handle() {
  if (handle_ == nullptr)
    handle_ = new ScopeHandle{role_ == Role::lifecycle ? id_of(*subject_) : std::string(description_), this};
  return handle_;
}

void ScopeRecorder::begin_making_fixture() {
  ++fixtures_being_made_;
  if (activity.is_in_body) publish_state();
}

void ScopeRecorder::end_making_fixture(bool has_failed) {
  --fixtures_being_made_;
  if (has_failed) fixture_failed_ = true;
  if (activity.is_in_body) publish_state();
}

void ScopeRecorder::close() {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  if (is_running()) stop_running_locked();
  is_closed_ = true;
  if (handle_ != nullptr) {
    handle_->recorder = nullptr;
    ScopeHandle::release(std::exchange(handle_, nullptr));
  }
  if (scopes.run != this) return;
  for (const std::string& text : platform::collect_rest_from_children()) add(failure_in_forked_child(text));
  scopes.run = nullptr;
  note_run_ended();
}

}  // namespace argosy::detail
