#include "schedule/child_queue.hpp"

#include <algorithm>

namespace argosy::detail {

ChildQueue::ChildQueue(const Children& children) : children_(children), unstarted_(children.count) {
  if (std::any_of(children.list.begin(), children.list.end(),
                  [](const Child& child) { return child.prerequisites > 0; })) {
    for (const Child& child : children.list) prerequisites_left_.push_back(child.prerequisites);
  }
  advance_to_next_pinned();
}

// Isolated siblings form one group whatever other locks they have, because they all wait for a moment when nothing
// runs.
const LockSet* ChildQueue::group_key(std::size_t index) const {
  static const LockSet isolation;
  const LockSet* locks = at(index).locks;
  return locks != nullptr && locks->isolated ? &isolation : locks;
}

void ChildQueue::advance_to_next_pinned() {
  while (next_pinned_ < children_.count && !at(next_pinned_).pinned) ++next_pinned_;
}

std::optional<std::size_t> ChildQueue::next_pinned() const {
  if (!has_pinned_left() || next_pinned_is_waiting_ || !prerequisites_have_ended(next_pinned_)) return std::nullopt;
  return next_pinned_;
}

std::optional<std::size_t> ChildQueue::next_unpinned() {
  if (unstarted_ == 0) return std::nullopt;
  while (!ready_.empty() || find_another_ready_child()) {
    const std::size_t index = *ready_.begin();
    const auto group = groups_.find(group_key(index));
    if (group == groups_.end() || !group->second.has_waiter) return index;
    // No later sibling could pass the waiter, so there is no need to examine them.
    if (are_all_alike()) break;
    group->second.behind_waiter.insert(ready_.extract(ready_.begin()));
  }
  return std::nullopt;
}

bool ChildQueue::find_another_ready_child() {
  while (first_unexamined_ < children_.count) {
    const std::size_t index = first_unexamined_++;
    if (at(index).pinned || !prerequisites_have_ended(index)) continue;
    ready_.insert(index);
    return true;
  }
  return false;
}

void ChildQueue::set_waiting(std::size_t index) {
  if (at(index).pinned) {
    next_pinned_is_waiting_ = true;
  } else {
    ready_.erase(index);
    groups_[group_key(index)].has_waiter = true;
  }
}

void ChildQueue::set_withdrawn(std::size_t index) {
  if (at(index).pinned) {
    next_pinned_is_waiting_ = false;
  } else {
    ready_.insert(index);
    groups_[group_key(index)].has_waiter = false;
  }
}

void ChildQueue::set_started(std::size_t index) {
  ++open_;
  --unstarted_;
  if (at(index).pinned) {
    ++next_pinned_;
    return advance_to_next_pinned();
  }
  ready_.erase(index);
  const auto group = groups_.find(group_key(index));
  if (group == groups_.end()) return;
  std::set<std::size_t>& behind_waiter = group->second.behind_waiter;
  if (behind_waiter.empty()) {
    groups_.erase(group);
  } else {
    ready_.insert(behind_waiter.extract(behind_waiter.begin()));
  }
}

void ChildQueue::set_finished(std::size_t index) {
  --open_;
  for (const std::size_t dependent : at(index).dependents) {
    if (--prerequisites_left_[dependent] == 0 && !at(dependent).pinned && dependent < first_unexamined_)
      ready_.insert(dependent);
  }
}

}  // namespace argosy::detail
