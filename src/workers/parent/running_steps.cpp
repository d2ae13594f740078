#include "workers/parent/running_steps.hpp"

#include <algorithm>

namespace argosy::detail {

void RunningSteps::update(const StepState& state, Clock::time_point now) {
  auto step = find(state.scope.key);
  if (state.state == UnfinishedScope::State::idle) return remove(step);
  // Each attempt of a test has a new key, but keeps the output of the attempts before it.
  if (step == steps_.end() && state.scope.is_test) step = find_test(state.timing.thread);
  if (step == steps_.end()) step = steps_.emplace(steps_.end());
  step->scope = state.unfinished();
  step->limit = state.limit;
  step->deadline = state.deadline ? std::optional(Clock::time_point(*state.deadline)) : std::nullopt;
  step->sent = Clock::time_point(state.since);
  step->delay = now - step->sent;
}

void RunningSteps::add_output(const Printed& message) {
  const auto step = find(message.scope);
  (step != steps_.end() ? step->output : loose_output).append(message.stream, message.bytes);
}

void RunningSteps::end_test(std::size_t thread) { remove(find_test(thread)); }

RunningSteps::List::iterator RunningSteps::find(ScopeKey scope) {
  return std::ranges::find_if(steps_, [&](const RunningStep& step) { return step.scope.key == scope; });
}

RunningSteps::List::iterator RunningSteps::find_test(std::size_t thread) {
  return std::ranges::find_if(
      steps_, [&](const RunningStep& step) { return step.scope.is_test && step.scope.timing.thread == thread; });
}

void RunningSteps::remove(List::iterator step) {
  if (step != steps_.end()) steps_.erase(step);
  // This output cannot explain the crash of a later step. The worker has its own copy, and reports that at its end.
  if (steps_.empty() && !loose_output.empty()) loose_output.take();
}

std::optional<RunningSteps::Deadline> RunningSteps::earliest_deadline() const {
  std::optional<Deadline> earliest;
  for (const RunningStep& step : steps_) {
    if (!step.deadline || step.scope.state == UnfinishedScope::State::paused) continue;
    const Clock::time_point time = *step.deadline + step.delay;
    if (!earliest || time < earliest->time) earliest = Deadline{step.scope.key, time};
  }
  return earliest;
}

std::optional<UnfinishedScope> RunningSteps::take(ScopeKey scope) {
  const auto step = find(scope);
  if (step == steps_.end()) return std::nullopt;
  UnfinishedScope result = std::move(step->scope);
  result.output = step->output.take();
  steps_.erase(step);
  return result;
}

std::vector<UnfinishedScope> RunningSteps::describe(std::optional<Clock::time_point> moment) const {
  std::vector<UnfinishedScope> scopes;
  for (const RunningStep& step : steps_) {
    UnfinishedScope& scope = scopes.emplace_back(step.scope);
    scope.output = step.output.copy();
    const bool is_paused = scope.state == UnfinishedScope::State::paused;
    if (moment && step.deadline && (is_paused ? step.sent : *moment) > *step.deadline) scope.passed_limit = step.limit;
  }
  return scopes;
}

}  // namespace argosy::detail
