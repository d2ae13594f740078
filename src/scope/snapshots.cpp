#include "scope/snapshots.hpp"

#include <thread>

#include "scope/active_scopes.hpp"

namespace argosy::detail {
namespace {

void say(std::string_view text) { platform::write_in_handler(platform::Stream::error, text); }

ScopeRecorder* recorder_of_this_thread() {
  return bound_here != nullptr && bound_here != &ActiveScopes::get().nobody ? bound_here->recorder.load()
                                                                            : running_here;
}

OutputText take_output(const ActiveScopes& scopes, ScopeRecorder* recorder) {
  if (scopes.capture == nullptr || recorder == nullptr) return {};
  return scopes.capture->take_with_what_is_in_transit(*ActiveScopes::output_of(recorder));
}

StepSnapshot snapshot_of(const ActiveScopes& scopes, ScopeRecorder& recorder) {
  const Activity& activity = recorder.activity;
  const Subject& subject = ActiveScopes::subject_of(recorder);
  return {recorder.key(),
          OwnedSubject(subject),
          activity.test != nullptr || subject.test,
          activity.step,
          activity.attempt,
          activity.timing,
          ActiveScopes::settled_of(recorder),
          ActiveScopes::unsettled_of(recorder),
          take_output(scopes, &recorder)};
}

}  // namespace

void place_death(platform::Crash& death) {
  const ScopeRecorder* recorder = recorder_of_this_thread();
  if (recorder == nullptr) return;
  death.scope = recorder->key();
  death.is_written_off = !death.from_outside && recorder->activity.limit_state == Activity::Limit::written_off;
}

void print_crash_context() {
  ScopeRecorder* recorder = recorder_of_this_thread();
  if (recorder == nullptr) recorder = ActiveScopes::get().sole;
  if (recorder == nullptr) return say("error: the process ends in the middle of the run\n");
  ActiveScopes::output_of(recorder)->spill();
  const Subject& subject = ActiveScopes::subject_of(*recorder);
  say("error: the process ends while running ");
  say(subject.class_name.empty() ? "(run)" : subject.class_name);
  if (subject.test || subject.argument) say("/"), say(subject.test.value_or("*"));
  if (subject.argument) say("/"), say(*subject.argument);
  say("\n");
}

Survey survey_running_scopes() {
  ActiveScopes& scopes = ActiveScopes::get();
  if (!try_for_a_second([&] { return scopes.mutex.try_lock(); })) return {};
  const std::lock_guard lock(scopes.mutex, std::adopt_lock);
  Survey survey;
  for (ScopeRecorder* recorder : scopes.running) {
    if (recorder->activity.limit_state != Activity::Limit::written_off)
      survey.snapshots.push_back(snapshot_of(scopes, *recorder));
  }
  survey.unowned_output = take_output(scopes, scopes.run);
  return survey;
}

std::optional<StuckStep> write_off_a_stuck_step(std::chrono::nanoseconds grace) {
  ActiveScopes& scopes = ActiveScopes::get();
  // The caller must stay free to deal with a thread that dies while it holds the lock.
  if (!try_for_a_second([&] { return scopes.mutex.try_lock(); })) return std::nullopt;
  const std::lock_guard lock(scopes.mutex, std::adopt_lock);
  for (ScopeRecorder* recorder : scopes.running) {
    Activity& activity = recorder->activity;
    if (activity.limit_state == Activity::Limit::ticking && activity.is_overdue(grace)) {
      activity.limit_state = Activity::Limit::written_off;
      return StuckStep{snapshot_of(scopes, *recorder), activity.limit, activity.thread};
    }
  }
  return std::nullopt;
}

bool try_for_a_second(FunctionRef<bool()> try_lock) {
  constexpr int tries = 1000;
  for (int count = 0; count < tries; ++count) {
    if (try_lock()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

}  // namespace argosy::detail
