#include "workers/parent/running_steps.hpp"

#include <algorithm>

namespace argosy::detail {

void RunningSteps::on(const StepBegan& message) {
  const auto [place, is_new] = lanes_.try_emplace(message.timing.thread);
  Lane& lane = place->second;
  if (is_new) lane.snapshot.subject = OwnedSubject(message.subject);
  lane.snapshot.scope = message.scope;
  lane.snapshot.is_test = message.is_test;
  lane.snapshot.step = message.step;
  lane.snapshot.attempt = message.attempt;
  lane.snapshot.timing = message.timing;
  if (message.limit.count() == 0) return;
  const Clock::time_point now = Clock::now();
  lane.deadline = now + message.limit;
  lane.lag = now.time_since_epoch() - message.sent;
}

// A test keeps its lane until its result has come, through all steps and attempts.
void RunningSteps::on(const StepEnd& message) {
  const auto lane = find(message.scope);
  if (lane == lanes_.end()) return;
  StepSnapshot& snapshot = lane->second.snapshot;
  if (!snapshot.is_test || snapshot.step == Step::lock_provider) return end(lane);
  lane->second.deadline.reset();
  snapshot.unsettled.clear();
  snapshot.settled.insert(snapshot.settled.end(), message.failures.begin(), message.failures.end());
}

void RunningSteps::on(const FailureRecorded& message) {
  if (const auto lane = find(message.scope); lane != lanes_.end())
    lane->second.snapshot.unsettled.push_back(message.failure);
}

void RunningSteps::on(const Printed& message) {
  const auto lane = find(message.scope);
  (lane != lanes_.end() ? lane->second.output : loose_output).append(message.stream, message.bytes);
}

RunningSteps::Lanes::iterator RunningSteps::find(ScopeKey scope) {
  return std::find_if(lanes_.begin(), lanes_.end(),
                      [&](const auto& lane) { return lane.second.snapshot.scope == scope; });
}

void RunningSteps::end(Lanes::iterator lane) {
  if (lane != lanes_.end()) lanes_.erase(lane);
  // It cannot be about any step to come.
  if (lanes_.empty() && !loose_output.empty()) loose_output.take();
}

bool RunningSteps::was_late(Clock::time_point moment) const {
  return std::any_of(lanes_.begin(), lanes_.end(), [&](const auto& entry) {
    const Lane& lane = entry.second;
    return lane.deadline && moment > *lane.deadline - lane.lag;
  });
}

std::optional<Clock::time_point> RunningSteps::deadline() const {
  std::optional<Clock::time_point> earliest;
  for (const auto& [thread, lane] : lanes_) {
    if (lane.deadline && (!earliest || *lane.deadline < *earliest)) earliest = lane.deadline;
  }
  return earliest;
}

ScopeKey RunningSteps::latest_scope() const {
  const std::optional<Clock::time_point> earliest = deadline();
  for (const auto& [thread, lane] : lanes_) {
    if (earliest && lane.deadline == earliest) return lane.snapshot.scope;
  }
  return 0;
}

std::optional<StepSnapshot> RunningSteps::take(ScopeKey scope) {
  const auto lane = find(scope);
  if (lane == lanes_.end()) return std::nullopt;
  StepSnapshot snapshot = std::move(lane->second.snapshot);
  snapshot.output = lane->second.output.take();
  lanes_.erase(lane);
  return snapshot;
}

std::vector<StepSnapshot> RunningSteps::take_all() {
  std::vector<StepSnapshot> snapshots;
  for (auto& [thread, lane] : std::exchange(lanes_, {}))
    snapshots.emplace_back(std::move(lane.snapshot)).output = lane.output.take();
  return snapshots;
}

}  // namespace argosy::detail
