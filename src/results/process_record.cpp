#include "results/process_record.hpp"

#include <algorithm>

namespace argosy::detail {

void ProcessRecord::add(const ProcessNote& note) {
  std::visit([this](const auto& kind) { on(kind); }, note);
}

void ProcessRecord::on(const FailureRecorded& note) {
  const Failure& failure = note.failure;
  if (stuck_.contains(note.scope.key)) {
    // The stuck step has its result already. The entry with the key 0 has no subject, so it is reported as the run.
    if (failure.unforgivable) unjudged_[0].unjudged.push_back(failure);
    return;
  }
  const auto [entry, is_new] = unjudged_.try_emplace(note.scope.key);
  if (is_new) entry->second = UnfinishedScope::idle(note.scope, failure.step, failure.attempt);
  entry->second.unjudged.push_back(failure);
  entry->second.fixture_failed = note.fixture_failed;
}

void ProcessRecord::on(const FailureReworded& note) {
  const auto found = unjudged_.find(stuck_.contains(note.scope) ? 0 : note.scope);
  if (found != unjudged_.end()) note.apply_to(found->second.unjudged);
}

void ProcessRecord::on(const StepJudged& note) {
  unjudged_.erase(note.scope.key);
  for (const Failure& failure : note.still_unjudged) on(FailureRecorded{note.scope, failure});
  if (note.failures.empty()) return;
  const auto [entry, is_new] = judged_.try_emplace(result_id(note.scope.subject, note.scope.is_test, note.step));
  if (is_new) entry->second = UnfinishedScope::idle({0, note.scope.subject, note.scope.is_test}, note.step, 1);
  entry->second.judged.insert(entry->second.judged.end(), note.failures.begin(), note.failures.end());
}

void ProcessRecord::on(const TeardownNoted& note) {
  if (note.is_owed) {
    owed_.insert(note.teardown);
  } else if (const auto found = owed_.find(note.teardown); found != owed_.end()) {
    owed_.erase(found);
  }
}

void ProcessRecord::on(const LatchUsed& note) { latches_[note.name].insert(note.scope); }

void ProcessRecord::mark_reported(const std::string& id) { judged_.erase(id); }

void ProcessRecord::copy_failures_to(UnfinishedScope& step) const {
  if (const auto found = judged_.find(step.id()); found != judged_.end() && step.fixture.empty())
    step.judged = found->second.judged;
  if (const auto found = unjudged_.find(step.key); found != unjudged_.end()) {
    step.unjudged = found->second.unjudged;
    step.fixture_failed = found->second.fixture_failed;
  }
}

void ProcessRecord::take_stuck_step(UnfinishedScope& step) {
  copy_failures_to(step);
  if (step.fixture.empty()) judged_.erase(step.id());
  unjudged_.erase(step.key);
  stuck_.insert(step.key);
}

// This copies and never frees, because a crashed thread may hold the lock of the heap that the record was built in.
ProcessEnd ProcessRecord::describe(std::vector<UnfinishedScope> running_steps) const {
  ProcessEnd end;
  end.scopes = std::move(running_steps);
  end.had_stuck_step = !stuck_.empty();
  end.teardowns = owed_teardowns();
  const auto is_listed = [&](ScopeKey key) {
    return std::ranges::find(end.scopes, key, &UnfinishedScope::key) != end.scopes.end();
  };
  const auto has_finished = [&](ScopeKey key) { return !is_listed(key) && !stuck_.contains(key); };
  for (const auto& [name, users] : latches_) end.latches.push_back({name, std::ranges::any_of(users, has_finished)});
  for (const auto& [key, scope] : unjudged_) {
    if (!is_listed(key)) end.scopes.push_back(scope);
  }
  // The judged failures of a test or hook must appear exactly once: in the first scope that has their id, or else as a
  // scope of their own.
  std::set<std::string> covered;
  for (UnfinishedScope& scope : end.scopes) {
    copy_failures_to(scope);
    if (scope.fixture.empty() && !covered.insert(scope.id()).second) scope.judged.clear();
  }
  for (const auto& [id, scope] : judged_) {
    if (!covered.contains(id)) end.scopes.push_back(scope);
  }
  return end;
}

}  // namespace argosy::detail
