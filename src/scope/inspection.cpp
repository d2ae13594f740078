#include "scope/inspection.hpp"

#include <thread>

#include "platform/crash_handoff.hpp"
#include "platform/standard_streams.hpp"
#include "scope/active_scopes.hpp"

namespace argosy::detail {
namespace {

using OwnerKind = platform::CrashOwner::Kind;

void print(std::string_view text) { platform::write_from_signal_handler(platform::Stream::error, text); }

OwnerKind owner_kind(const ScopeRecorder* recorder, const ScopeHandle* binding) {
  if (recorder == nullptr) return binding != nullptr ? OwnerKind::run : OwnerKind::unbound_thread;
  // A reporter's own threads are bound to it too, but only the thread that delivers an event holds the bus.
  if (recorder->role() == ScopeRecorder::Role::reporter)
    return is_calling_reporter ? OwnerKind::reporter : OwnerKind::run;
  if (recorder->activity.timer == Activity::Timer::stuck) return OwnerKind::stuck_step;
  return recorder->is_running() ? OwnerKind::running_step : OwnerKind::idle_scope;
}

OutputText copy_output(const ActiveScopes& scopes, ScopeRecorder* recorder) {
  if (scopes.capture == nullptr || recorder == nullptr) return {};
  return scopes.capture->copy_after_crash(*scopes.output_of(recorder));
}

UnfinishedScope describe_step(const ActiveScopes& scopes, ScopeRecorder& recorder, Clock::time_point moment) {
  UnfinishedScope step = recorder.state().unfinished();
  const Activity& activity = recorder.activity;
  if (activity.is_overdue() && moment > activity.deadline.load()) step.passed_limit = activity.limit;
  if (recorder.role() == ScopeRecorder::Role::lifecycle) step.output = copy_output(scopes, &recorder);
  return step;
}

}  // namespace

void identify_crash_owner(platform::Crash& crash) {
  if (crash.is_on_arbitrary_thread) return;
  const ScopeHandle* binding = this_threads_binding();
  const ScopeRecorder* recorder = this_threads_recorder();
  platform::CrashOwner& owner = crash.owner;
  owner.kind = owner_kind(recorder, binding);
  if (binding != nullptr) binding->name.copy(owner.name.data(), owner.name.size() - 1);
  if (recorder == nullptr) return;
  owner.scope = recorder->key();
  owner.step = static_cast<unsigned char>(recorder->activity.next_teardown.load());
  // The name is that of a fixture and not an id, so the run takes the blame.
  if (owner.kind == OwnerKind::idle_scope && (binding == nullptr || binding->maker != nullptr))
    owner.kind = OwnerKind::run;
}

void print_crash_context() {
  ActiveScopes& scopes = ActiveScopes::get();
  ScopeRecorder* recorder = this_threads_recorder();
  if (recorder == nullptr) recorder = scopes.sole;
  if (recorder == nullptr) return print("error: the process ends in the middle of the run\n");
  scopes.output_of(recorder)->write_from_signal_handler();
  const Subject subject = recorder->name().subject;
  print("error: the process ends while running ");
  print(subject.class_name.empty() ? run_id : subject.class_name);
  if (subject.test || subject.argument) {
    print("/");
    print(subject.test.value_or("*"));
  }
  if (subject.argument) {
    print("/");
    print(*subject.argument);
  }
  print("\n");
}

RunningScopes inspect_running_scopes(Clock::time_point moment) {
  ActiveScopes& scopes = ActiveScopes::get();
  if (!try_for_a_second([&] { return scopes.mutex.try_lock(); })) return {};
  const std::lock_guard lock(scopes.mutex, std::adopt_lock);
  RunningScopes result;
  for (const std::vector<ScopeRecorder*>* list : {&scopes.running, &scopes.paused}) {
    for (ScopeRecorder* recorder : *list) {
      if (recorder->activity.timer != Activity::Timer::stuck)
        result.steps.push_back(describe_step(scopes, *recorder, moment));
    }
  }
  if (scopes.run != nullptr && !scopes.run->is_running()) result.loose_output = copy_output(scopes, scopes.run);
  return result;
}

std::optional<StuckStep> mark_next_stuck_step(std::chrono::nanoseconds grace) {
  ActiveScopes& scopes = ActiveScopes::get();
  // The watchdog must not block here, because it also has to handle a thread that crashes while it holds the mutex.
  if (!try_for_a_second([&] { return scopes.mutex.try_lock(); })) return std::nullopt;
  const std::lock_guard lock(scopes.mutex, std::adopt_lock);
  for (ScopeRecorder* recorder : scopes.running) {
    Activity& activity = recorder->activity;
    if (activity.timer != Activity::Timer::running || !activity.is_overdue(grace)) continue;
    activity.timer = Activity::Timer::stuck;
    return StuckStep{describe_step(scopes, *recorder, Clock::now()), activity.limit, activity.thread,
                     activity.is_on_pool_thread};
  }
  return std::nullopt;
}

bool try_for_a_second(FunctionRef<bool()> try_lock) {
  constexpr int tries = 1000;
  for (int count = 0; count < tries; ++count) {
    if (try_lock()) return true;
    if (count == tries / 10) platform::let_crashed_thread_resume();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

}  // namespace argosy::detail
