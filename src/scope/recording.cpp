#include "scope/recording.hpp"

#include <cstdio>

#include "platform/forks.hpp"
#include "scope/active_scopes.hpp"
#include "scope/exit_guard.hpp"
#include "text/escapes.hpp"

namespace argosy::detail {
namespace {

thread_local std::size_t recorded_here = 0;

// A forked child takes no lock, because another thread of its parent may have held that lock at the time of the fork.
void record_in_forked_child(const Failure& failure) {
  const std::string text = place_text(failure.where) + ": " + failure.message;
  const std::string line = escape_controls(text) + '\n';
  std::fwrite(line.data(), 1, line.size(), stderr);
  const ScopeRecorder* recorder = this_threads_recorder();
  platform::post_to_parent(recorder != nullptr ? recorder->fork_address() : 0, text);
}

// Adds a line that says why the failure of a thread with no open scope goes to the run or to a guessed scope.
void explain_missing_scope(Failure& failure, const ScopeHandle* binding, bool is_in_a_run) {
  failure.unforgivable = true;
  if (binding == nullptr) {
    if (!is_in_a_run) return;
    failure.kind = Failure::Kind::unowned;
    failure.message += "\n  on a thread with no known owner: wrap its function in argosy::bind";
  } else if (binding->maker != nullptr) {
    failure.message += "\n  on a thread that was bound while " + binding->name + " was being made";
  } else if (!binding->name.empty()) {
    failure.message += "\n  after " + binding->name + ", to which the thread was bound, had ended";
  }
}

}  // namespace

void record_failure(Failure failure) {
  if (platform::in_forked_child()) return record_in_forked_child(failure);
  failure.message = escape_invalid_utf8(failure.message);
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  ScopeHandle* const binding = this_threads_binding();
  for (ScopeHandle* fixture = binding; fixture != nullptr && fixture->is_being_made; fixture = fixture->maker)
    fixture->failed_while_being_made = true;

  ScopeRecorder* recorder = this_threads_recorder();
  if (recorder == nullptr || recorder->role() != ScopeRecorder::Role::fixture_destructor) ++recorded_here;
  if (recorder == nullptr) {
    explain_missing_scope(failure, binding, scopes.run != nullptr);
    if (binding == nullptr) recorder = scopes.only_running();
    if (recorder == nullptr || scopes.run == nullptr) recorder = scopes.run;
  }
  recorder != nullptr ? recorder->add(std::move(failure)) : report_outside_a_run(std::move(failure));
}

void announce_failure(const Failure& failure) {
  if (running_here != nullptr && !platform::in_forked_child()) running_here->announce(failure);
}

bool record_skip(std::string_view reason) {
  if (platform::in_forked_child()) return false;
  const std::lock_guard lock(ActiveScopes::get().mutex);
  ScopeRecorder* recorder = this_threads_recorder();
  if (recorder == nullptr || recorder->role() != ScopeRecorder::Role::lifecycle) return false;
  recorder->add_skip(escape_invalid_utf8(reason));
  return true;
}

std::size_t failures_recorded_on_this_thread() { return recorded_here; }

TestContext* current_test() {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  const ScopeRecorder* recorder = this_threads_recorder();
  return recorder == nullptr ? nullptr : recorder->activity.test;
}

std::optional<OwnedSubject> current_subject() {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  const ScopeRecorder* recorder = this_threads_recorder();
  if (recorder == nullptr) return std::nullopt;
  return OwnedSubject(recorder->name().subject);
}

bool thread_catches_step_end() { return running_here != nullptr || bound_here != nullptr; }

}  // namespace argosy::detail
