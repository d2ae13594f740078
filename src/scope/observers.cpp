#include "scope/observers.hpp"

#include "platform/forks.hpp"
#include "scope/active_scopes.hpp"

namespace argosy::detail {

UnfinishedScope StepState::unfinished() const {
  UnfinishedScope result = UnfinishedScope::idle(scope, step, attempt);
  result.state = state;
  result.timing = timing;
  result.in_body = in_body;
  result.fixture = fixture;
  return result;
}

void set_observers(NoteObserver* notes, StepObserver* steps) {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  scopes.note_observer = notes;
  scopes.step_observer = steps;
}

void note_teardown(const Teardown& teardown, bool is_owed) {
  if (!platform::in_forked_child()) ActiveScopes::get().note(TeardownNoted{teardown, is_owed});
}

void note_latch(std::string_view name) {
  if (platform::in_forked_child()) return;
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  const ScopeRecorder* recorder = this_threads_recorder();
  if (recorder != nullptr && recorder->activity.test != nullptr)
    scopes.note(LatchUsed{recorder->key(), std::string(name)});
}

}  // namespace argosy::detail
