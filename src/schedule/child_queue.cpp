#include "schedule/child_queue.hpp"

#include <algorithm>

namespace argosy::detail {

void ChildQueue::reset(const Children& children) {
  children_ = children;
  open_ = pinned_ = unseen_ = 0;
  unstarted_ = children.count;
  pinned_waits_ = false;
  offered_.clear();
  lanes_.clear();
  unmet_.clear();
  if (std::any_of(children.list.begin(), children.list.end(),
                  [](const Child& child) { return child.prerequisites > 0; })) {
    for (const Child& child : children.list) unmet_.push_back(child.prerequisites);
  }
  seek_pinned();
}

// Isolated siblings all wait for the same thing, whatever other locks they have.
const LockSet* ChildQueue::lane_of(std::size_t index) const {
  static const LockSet isolation;
  const LockSet* locks = at(index).locks;
  return locks != nullptr && locks->isolated ? &isolation : locks;
}

void ChildQueue::seek_pinned() {
  while (pinned_ < children_.count && !at(pinned_).pinned) ++pinned_;
}

std::optional<std::size_t> ChildQueue::next_pinned() const {
  if (!has_pinned_left() || pinned_waits_ || !is_unblocked(pinned_)) return std::nullopt;
  return pinned_;
}

std::optional<std::size_t> ChildQueue::next_free() {
  if (unstarted_ == 0) return std::nullopt;
  while (!offered_.empty() || offer_next_free()) {
    const std::size_t index = *offered_.begin();
    const auto lane = lanes_.find(lane_of(index));
    if (lane == lanes_.end() || !lane->second.has_waiter) return index;
    // Where all are alike, none can pass.
    if (children_.list.size() == 1) break;
    lane->second.behind.insert(offered_.extract(offered_.begin()));
  }
  return std::nullopt;
}

bool ChildQueue::offer_next_free() {
  while (unseen_ < children_.count) {
    const std::size_t index = unseen_++;
    if (at(index).pinned || !is_unblocked(index)) continue;
    offered_.insert(index);
    return true;
  }
  return false;
}

void ChildQueue::set_waiting(std::size_t index) {
  if (at(index).pinned) {
    pinned_waits_ = true;
  } else {
    offered_.erase(index);
    lanes_[lane_of(index)].has_waiter = true;
  }
}

void ChildQueue::set_withdrawn(std::size_t index) {
  if (at(index).pinned) {
    pinned_waits_ = false;
  } else {
    offered_.insert(index);
    lanes_[lane_of(index)].has_waiter = false;
  }
}

void ChildQueue::set_started(std::size_t index) {
  ++open_;
  --unstarted_;
  if (at(index).pinned) {
    ++pinned_;
    return seek_pinned();
  }
  offered_.erase(index);
  const auto lane = lanes_.find(lane_of(index));
  if (lane == lanes_.end()) return;
  std::set<std::size_t>& behind = lane->second.behind;
  if (behind.empty()) {
    lanes_.erase(lane);
  } else {
    offered_.insert(behind.extract(behind.begin()));
  }
}

void ChildQueue::set_finished(std::size_t index) {
  --open_;
  for (const std::size_t dependent : at(index).dependents) {
    if (--unmet_[dependent] == 0 && !at(dependent).pinned && dependent < unseen_) offered_.insert(dependent);
  }
}

}  // namespace argosy::detail
