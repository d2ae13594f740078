// The state behind all recorders: which scopes run, and which of them each thread belongs to.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "scope/capture.hpp"
#include "scope/scope_recorder.hpp"

namespace argosy::detail {

/// What bound functions hold on to, since a recorder ends with its scope.
struct Owner {
  std::atomic<ScopeRecorder*> recorder = nullptr;
  std::string id;
  std::atomic<std::size_t> references = 1;

  static Owner* retain(Owner* owner);
  static void release(Owner* owner);
};

extern constinit thread_local ScopeRecorder* running_here;
extern constinit thread_local Owner* bound_here;

struct ActiveScopes {
  /// Never destroyed: a detached thread may fail while the process exits.
  static ActiveScopes& get();

  /// Guards the rest, and the inside of every recorder.
  std::mutex mutex;
  std::vector<ScopeRecorder*> running;
  ScopeRecorder* run = nullptr;
  Capture* capture = nullptr;
  Witness* witness = nullptr;
  /// only_running(), for a signal handler.
  std::atomic<ScopeRecorder*> sole = nullptr;
  // Stand for the run, and for no known scope, in a binding.
  Owner the_run;
  Owner nobody;

  /// Null where this thread has none, or its scope has ended.
  [[nodiscard]] ScopeRecorder* own_recorder() const {
    if (bound_here == &the_run) return run;
    return bound_here == nullptr || bound_here == &nobody ? running_here : bound_here->recorder.load();
  }

  [[nodiscard]] ScopeRecorder* only_running() const { return running.size() == 1 ? running.front() : nullptr; }

  // Ways into a recorder.
  static const Subject& subject_of(const ScopeRecorder& recorder) { return *recorder.subject_; }
  static const std::vector<Failure>& settled_of(const ScopeRecorder& recorder) { return recorder.settled_; }
  static std::vector<Failure> unsettled_of(const ScopeRecorder& recorder);
  static Owner*& owner_of(ScopeRecorder& recorder) { return recorder.owner_; }
  static KeptOutput* output_of(ScopeRecorder* recorder) { return recorder != nullptr ? &recorder->output_ : nullptr; }
  static void add(ScopeRecorder& recorder, Failure failure);
  static void add_skip(ScopeRecorder& recorder, std::string reason);
};

}  // namespace argosy::detail
