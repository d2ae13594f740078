#include "scope/recording.hpp"

#include <cstdio>
#include <vector>

#include "platform/forks.hpp"
#include "scope/active_scopes.hpp"
#include "scope/exit_guard.hpp"
#include "text/escapes.hpp"

namespace argosy::detail {
namespace {

thread_local std::size_t recorded_here = 0;

void print_in_forked_child(std::string_view text) {
  const std::string line = escape_controls(text) + '\n';
  std::fwrite(line.data(), 1, line.size(), stderr);
}

std::uint64_t this_threads_fork_address() {
  const ScopeRecorder* recorder = this_threads_recorder();
  return recorder != nullptr ? recorder->fork_address() : 0;
}

// A forked child takes no lock, because another thread of its parent may have held that lock at the time of the fork.
RecordedFailure record_in_forked_child(const Failure& failure) {
  const std::string text = place_text(failure.where) + ": " + failure.message;
  print_in_forked_child(text);
  platform::post_to_parent(this_threads_fork_address(), text);
  return {0, failure.where, failure.message};
}

void reword_in_forked_child(const RecordedFailure& failure, std::string_view old_start, std::string_view new_start) {
  // The old message has been printed, so only the lines that are new follow it.
  if (new_start.starts_with(std::string(old_start) + '\n'))
    print_in_forked_child(new_start.substr(old_start.size() + 1));
  const std::string place = place_text(failure.where) + ": ";
  platform::reword_post(this_threads_fork_address(), place + failure.message,
                        place + std::string(new_start) + failure.message.substr(old_start.size()));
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

RecordedFailure record_failure(Failure failure) {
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
  RecordedFailure recorded{0, failure.where, failure.message};
  if (recorder != nullptr) {
    recorded.scope = recorder->add(std::move(failure));
  } else {
    report_outside_a_run(std::move(failure));
  }
  return recorded;
}

void reword_failure(const RecordedFailure& failure, std::string_view old_start, std::string_view new_start) {
  if (platform::in_forked_child()) return reword_in_forked_child(failure, old_start, new_start);
  const FailureReworded change{
      failure.scope, failure.message,
      escape_invalid_utf8(new_start) + failure.message.substr(escape_invalid_utf8(old_start).size())};
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  std::vector<ScopeRecorder*> candidates{this_threads_recorder(), scopes.run};
  candidates.insert(candidates.end(), scopes.running.begin(), scopes.running.end());
  for (ScopeRecorder* recorder : candidates) {
    if (recorder != nullptr && recorder->key() == failure.scope) return recorder->reword(change);
  }
}

bool can_reword_failures() {
  if (platform::in_forked_child()) return true;
  const std::lock_guard lock(ActiveScopes::get().mutex);
  return ActiveScopes::get().run != nullptr || this_threads_recorder() != nullptr;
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
