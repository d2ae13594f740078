#include "workers/parent/class_queue.hpp"

#include <algorithm>

namespace argosy::detail {

void ClassQueue::add(std::size_t position) { put_in_group(position, {}); }

void ClassQueue::put_in_group(std::size_t position, const Obstacle& obstacle) {
  last_obstacle_.emplace(position, obstacle);
  groups_[obstacle].insert(position);
}

void ClassQueue::remove(std::size_t position) {
  const auto group = groups_.find(last_obstacle_.extract(position).mapped());
  group->second.erase(position);
  if (group->second.empty()) groups_.erase(group);
}

void ClassQueue::run_round(FunctionRef<Attempt(std::size_t)> try_to_start) {
  // Has the next class of each group that has not been skipped.
  std::set<std::size_t> next;
  for (const auto& [obstacle, positions] : groups_) next.insert(*positions.begin());
  while (!next.empty()) {
    const std::size_t position = next.extract(next.begin()).value();
    const Attempt attempt = try_to_start(position);
    if (attempt.ends_round) return;
    const Obstacle& last = last_obstacle_.at(position);
    if (std::find(attempt.obstacles.begin(), attempt.obstacles.end(), last) != attempt.obstacles.end()) continue;

    const std::set<std::size_t>& group = groups_.at(last);
    if (const auto later = group.upper_bound(position); later != group.end()) next.insert(*later);
    remove(position);
    put_in_group(position, attempt.obstacles.empty() ? Obstacle{} : attempt.obstacles.front());
  }
}

}  // namespace argosy::detail
