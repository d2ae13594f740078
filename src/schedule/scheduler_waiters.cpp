// The part of the scheduler that handles children which wait for locks.
#include <algorithm>
#include <utility>

#include "schedule/scheduler.hpp"

namespace argosy::detail {

std::unique_ptr<LockTable::Ticket> Scheduler::request_locks(const Candidate& candidate) {
  auto ticket = std::make_unique<Ticket>(*candidate.child().locks, candidate.parent->nearest_ticket());
  locks_.request(*ticket);
  return ticket;
}

void Scheduler::release_locks(std::unique_ptr<Ticket> ticket) {
  if (ticket) release_claims(*ticket);
}

void Scheduler::release_claims(Ticket& ticket) {
  for (const std::uint64_t serial : locks_.release(ticket)) granted_.insert(serial);
}

bool Scheduler::add_waiter(const Candidate& candidate, std::unique_ptr<Ticket> ticket) {
  candidate.parent->children.set_waiting(candidate.index);
  host_->on_child_waiting(*candidate.parent->as_parent, candidate.index);
  if (candidate.child().locks->isolated) {
    release_locks(std::move(ticket));
    isolated_waiters_.emplace(++last_isolated_key_, Waiter{candidate, nullptr});
    return false;
  }
  const std::uint64_t serial = ticket->serial();
  const Waiter& waiter = waiters_.emplace(serial, Waiter{candidate, std::move(ticket)}).first->second;
  candidate.parent->waiters.insert(serial);

  // The blockers are withdrawn only if all of them must yield. A withdrawn waiter asks again and then waits for an open
  // scope, which never yields, so two waiters cannot withdraw each other forever.
  const auto yields = [&](std::uint64_t blocker) {
    const auto other = waiters_.find(blocker);
    return other != waiters_.end() && must_yield_to_child_of(other->second, *candidate.parent);
  };
  for (bool any_yielded = false;; any_yielded = true) {
    const std::set<std::uint64_t> blockers = waiter.ticket->blockers_if_all(yields);
    if (blockers.empty()) return any_yielded;
    for (const std::uint64_t blocker : blockers) release_locks(withdraw(waiters_, blocker).ticket);
  }
}

Scheduler::Waiter Scheduler::withdraw(Waiters& waiters, std::uint64_t key) {
  Waiter waiter = std::move(waiters.extract(key).mapped());
  Scope& parent = *waiter.candidate.parent;
  if (waiter.ticket) {
    granted_.erase(key);
    parent.waiters.erase(key);
    parent.waiters_for_room.erase(key);
    offer_room(parent);
  }
  parent.children.set_withdrawn(waiter.candidate.index);
  return waiter;
}

// A waiter must not keep a reservation from the child of a scope whose end the waiter needs. It needs that end either
// to get room among its siblings, or to get a lock that the scope holds.
bool Scheduler::must_yield_to_child_of(const Waiter& waiter, const Scope& parent) const {
  const Scope& own_parent = *waiter.candidate.parent;
  if (waiter.ticket->is_granted())
    return !own_parent.children.has_room() && &own_parent != &parent && parent.is_within(own_parent);
  for (const Scope* holder = &parent; holder != nullptr; holder = holder->parent) {
    if (holder->ticket && !own_parent.is_within(*holder) && waiter.ticket->waits_for(*holder->ticket)) return true;
  }
  return false;
}

// Whether a descendant of one of the waiter's open siblings waits for a name that the waiter has reserved.
bool Scheduler::blocks_an_open_sibling(const Waiter& waiter) const {
  const Scope& parent = *waiter.candidate.parent;
  const auto is_blocked = [&](std::uint64_t key) { return waiters_.at(key).ticket->waits_for(*waiter.ticket); };
  for (std::size_t depth = parent.depth + 1; depth < parents_.size(); ++depth) {
    for (const Scope* inner : parents_[depth]) {
      if (inner->is_within(parent) && std::any_of(inner->waiters.begin(), inner->waiters.end(), is_blocked))
        return true;
    }
  }
  return false;
}

// If the parent has room, lets start_a_granted_waiter() look again at the oldest child that lacked only room.
void Scheduler::offer_room(Scope& parent) {
  if (parent.children.has_room() && !parent.waiters_for_room.empty())
    granted_.insert(parent.waiters_for_room.extract(parent.waiters_for_room.begin()));
}

// A waiter that lacks only room keeps its reservations, because siblings without locks could otherwise starve it. A
// waiter that lacks anything else, such as a thread, gives them up and asks again later.
bool Scheduler::start_a_granted_waiter() {
  while (!granted_.empty()) {
    const std::uint64_t key = *granted_.begin();
    Scope& parent = *waiters_.at(key).candidate.parent;
    if (!parent.children.has_room() && may_run_in(parent) && !blocks_an_open_sibling(waiters_.at(key))) {
      parent.waiters_for_room.insert(granted_.extract(key));
      continue;
    }
    Waiter waiter = withdraw(waiters_, key);
    if (try_start(waiter.candidate, std::move(waiter.ticket))) return true;
  }
  return false;
}

bool Scheduler::start_an_isolated_waiter() {
  if (busy_ > 0) return false;
  for (auto next = isolated_waiters_.begin(); next != isolated_waiters_.end();) {
    const auto& [key, waiter] = *next++;
    if (!may_run_in(*waiter.candidate.parent)) continue;
    std::unique_ptr<Ticket> ticket = request_locks(waiter.candidate);
    if (!ticket->is_granted()) {
      release_locks(std::move(ticket));
    } else if (try_start(withdraw(isolated_waiters_, key).candidate, std::move(ticket))) {
      return true;
    }
  }
  return false;
}

void Scheduler::cancel_children(Scope& parent) {
  if (parent.children.is_done()) return;
  while (!parent.waiters.empty()) release_locks(withdraw(waiters_, *parent.waiters.begin()).ticket);
  for (auto next = isolated_waiters_.begin(); next != isolated_waiters_.end();) {
    const auto& [key, waiter] = *next++;
    if (waiter.candidate.parent == &parent) withdraw(isolated_waiters_, key);
  }
  parent.children.cancel();
  if (parent.children.is_done()) resumable_.push_back(&parent);
}

}  // namespace argosy::detail
