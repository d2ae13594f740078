// The state that all recorders share: which scopes are running, and which scope each thread works for. Only the files
// in this folder use it.
//
// A thread works for a scope in one of two ways. A thread of the pool runs a step of that scope, which `running_here`
// records. Any other thread is bound to a scope by argosy::bind, which `bound_here` records. A binding takes priority.
#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <vector>

#include "scope/capture.hpp"
#include "scope/observers.hpp"
#include "scope/scope_recorder.hpp"

namespace argosy::detail {

/// What a bound function holds instead of a recorder, because the function may outlive the recorder's scope.
struct ScopeHandle {
  /// The scope's id, or the description of a shared fixture or a reporter. It is empty for the run.
  std::string name;
  /// Becomes null when the scope ends.
  std::atomic<ScopeRecorder*> recorder = nullptr;
  std::atomic<std::size_t> references = 1;

  /// A shared fixture has a handle too. While the fixture is being made, the handle stands for the scope that makes it.
  /// Afterwards it stands for no scope, so failures go to the run.
  ScopeHandle* maker = nullptr;
  std::atomic<bool> is_being_made = false;
  std::atomic<bool> failed_while_being_made = false;

  /// Returns the recorder that the handle stands for now, or null.
  [[nodiscard]] ScopeRecorder* current() const {
    if (maker == nullptr) return recorder;
    return is_being_made ? maker->current() : nullptr;
  }

  /// Both accept null.
  static ScopeHandle* retain(ScopeHandle* handle);
  static void release(ScopeHandle* handle);
};

extern constinit thread_local ScopeRecorder* running_here;
extern constinit thread_local ScopeHandle* bound_here;
/// True while the thread is inside ReporterScope::call().
extern constinit thread_local bool is_calling_reporter;

struct ActiveScopes {
  /// The object is never destroyed, because a detached thread may fail a check while the process exits.
  static ActiveScopes& get();

  /// Guards the other members, and the private members of every recorder. See lifecycle/run_state.hpp for the order in
  /// which mutexes are locked.
  std::mutex mutex;
  std::vector<ScopeRecorder*> running;
  /// The scopes whose threads are running the destructor of a shared fixture.
  std::vector<ScopeRecorder*> paused;
  /// The recorder of the run. It is null outside a run.
  ScopeRecorder* run = nullptr;
  Capture* capture = nullptr;
  NoteObserver* note_observer = nullptr;
  StepObserver* step_observer = nullptr;
  /// A copy of only_running() that a signal handler can read.
  std::atomic<ScopeRecorder*> sole = nullptr;
  /// The handle of a function that was bound on a thread which had no scope.
  ScopeHandle no_scope;

  [[nodiscard]] ScopeRecorder* only_running() const { return running.size() == 1 ? running.front() : nullptr; }
  /// Returns the place for the scope's output, or null for a null recorder.
  [[nodiscard]] KeptOutput* output_of(ScopeRecorder* recorder) const;
  /// Must be called after each change of `running`.
  void running_has_changed();

  void note(const ProcessNote& note) const {
    if (note_observer != nullptr) note_observer->on_note(note);
  }
};

/// Returns the handle that the calling thread is bound to, or null if it is not bound to any scope.
inline ScopeHandle* this_threads_binding() {
  return bound_here == &ActiveScopes::get().no_scope ? nullptr : bound_here;
}

/// Returns the recorder of the scope that the calling thread works for. Returns null if the thread has no scope, or if
/// its scope has ended.
inline ScopeRecorder* this_threads_recorder() {
  const ScopeHandle* binding = this_threads_binding();
  return binding != nullptr ? binding->current() : running_here;
}

/// Returns the handle of the scope that the calling thread works for, or null. The caller must hold the scopes' mutex.
ScopeHandle* this_threads_handle();

}  // namespace argosy::detail
