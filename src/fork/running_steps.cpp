#include "fork/running_steps.hpp"

#include <algorithm>

namespace argosy::detail {

void RunningSteps::on(const StepBegan& message) {
  const auto [place, is_new] = lanes_.try_emplace(message.timing.thread);
  Lane& lane = place->second;
  if (is_new) lane.casualty.subject = OwnedSubject(message.subject);
  lane.casualty.scope = message.scope;
  lane.casualty.is_test = message.is_test;
  lane.casualty.step = message.step;
  lane.casualty.attempt = message.attempt;
  lane.casualty.timing = message.timing;
  if (message.limit.count() == 0) return;
  const Clock::time_point now = Clock::now();
  lane.deadline = now + message.limit;
  lane.lag = now.time_since_epoch() - message.sent;
}

// A test keeps its lane until its result has come, through all steps and attempts.
void RunningSteps::on(const StepEnd& message) {
  const auto lane = find(message.scope);
  if (lane == lanes_.end()) return;
  Casualty& casualty = lane->second.casualty;
  if (!casualty.is_test || casualty.step == Step::lock_provider) return end(lane);
  lane->second.deadline.reset();
  casualty.unsettled.clear();
  casualty.settled.insert(casualty.settled.end(), message.failures.begin(), message.failures.end());
}

void RunningSteps::on(const FailureRecorded& message) {
  if (const auto lane = find(message.scope); lane != lanes_.end())
    lane->second.casualty.unsettled.push_back(message.failure);
}

void RunningSteps::on(const Printed& message) {
  const auto lane = find(message.scope);
  (lane != lanes_.end() ? lane->second.output : loose_output).append(message.stream, message.bytes);
}

RunningSteps::Lanes::iterator RunningSteps::find(ScopeKey scope) {
  return std::find_if(lanes_.begin(), lanes_.end(),
                      [&](const auto& lane) { return lane.second.casualty.scope == scope; });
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
    if (earliest && lane.deadline == earliest) return lane.casualty.scope;
  }
  return 0;
}

std::optional<Casualty> RunningSteps::take(ScopeKey scope) {
  const auto lane = find(scope);
  if (lane == lanes_.end()) return std::nullopt;
  Casualty casualty = std::move(lane->second.casualty);
  casualty.output = lane->second.output.take();
  lanes_.erase(lane);
  return casualty;
}

std::vector<Casualty> RunningSteps::take_all() {
  std::vector<Casualty> casualties;
  for (auto& [thread, lane] : std::exchange(lanes_, {}))
    casualties.emplace_back(std::move(lane.casualty)).output = lane.output.take();
  return casualties;
}

}  // namespace argosy::detail
