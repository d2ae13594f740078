// The scheduler's dealings with children that wait for locks.
#include <algorithm>
#include <utility>

#include "schedule/scheduler.hpp"

namespace argosy::detail {

bool Scheduler::add_waiter(const Candidate& candidate, Ticket ticket) {
  candidate.parent->children.set_waiting(candidate.index);
  host_->note_waiting(*candidate.parent->family, candidate.index);
  if (candidate.child().locks->isolated) {
    release(std::move(ticket));
    isolated_waiters_.emplace(++isolated_serials_, Waiter{candidate, nullptr});
    return false;
  }
  const std::uint64_t serial = ticket->serial();
  const Waiter& waiter = waiters_.emplace(serial, Waiter{candidate, std::move(ticket)}).first->second;
  candidate.parent->waiting.insert(serial);

  // Only where all of them yield. One that has yielded waits for an open scope, and so cannot make another yield back.
  const auto yields = [&](std::uint64_t obstacle) {
    const auto other = waiters_.find(obstacle);
    return other != waiters_.end() && must_yield_to(other->second, *candidate.parent);
  };
  for (bool any_yielded = false;; any_yielded = true) {
    const std::set<std::uint64_t> obstacles = waiter.ticket->obstacles();
    if (obstacles.empty() || !std::all_of(obstacles.begin(), obstacles.end(), yields)) return any_yielded;
    for (const std::uint64_t obstacle : obstacles) {
      Ticket reserved;
      withdraw(waiters_, waiters_.find(obstacle), reserved);
      release(std::move(reserved));
    }
  }
}

// A waiter must not keep a lock from a scope whose end it is waiting for.
bool Scheduler::must_yield_to(const Waiter& waiter, const Scope& parent) const {
  const Scope& own_parent = *waiter.candidate.parent;
  if (waiter.ticket->granted())
    return !own_parent.children.has_room() && &own_parent != &parent && parent.is_within(own_parent);
  for (const Scope* holder = &parent; holder != nullptr; holder = holder->parent) {
    if (holder->ticket && !own_parent.is_within(*holder) && waiter.ticket->kept_waiting_by(*holder->ticket))
      return true;
  }
  return false;
}

bool Scheduler::holds_up_its_own_place(const Waiter& waiter) const {
  const Scope& parent = *waiter.candidate.parent;
  const auto is_held_up = [&](std::uint64_t serial) {
    return waiters_.at(serial).ticket->kept_waiting_by(*waiter.ticket).has_value();
  };
  for (std::size_t depth = parent.depth + 1; depth < parents_.size(); ++depth) {
    for (const Scope* inner : parents_[depth]) {
      if (inner->is_within(parent) && std::any_of(inner->waiting.begin(), inner->waiting.end(), is_held_up))
        return true;
    }
  }
  return false;
}

// One that lacks only a place keeps its locks for its parent's next one, or free siblings could starve it. One that
// lacks anything else gives them back and asks again later.
bool Scheduler::start_a_granted_waiter() {
  while (!granted_.empty()) {
    const auto waiter = waiters_.find(*granted_.begin());
    Scope& parent = *waiter->second.candidate.parent;
    if (!parent.children.has_room() && may_run_in(parent) && !holds_up_its_own_place(waiter->second)) {
      parent.unplaced.insert(granted_.extract(granted_.begin()));
      continue;
    }
    Ticket ticket;
    const Candidate candidate = withdraw(waiters_, waiter, ticket);
    if (try_start(candidate, std::move(ticket))) return true;
  }
  return false;
}

void Scheduler::offer_a_place(Scope& parent) {
  if (parent.children.has_room() && !parent.unplaced.empty())
    granted_.insert(parent.unplaced.extract(parent.unplaced.begin()));
}

bool Scheduler::start_an_isolated_waiter() {
  if (busy_ > 0) return false;
  for (auto waiter = isolated_waiters_.begin(); waiter != isolated_waiters_.end();) {
    const auto current = waiter++;
    if (!may_run_in(*current->second.candidate.parent)) continue;
    Ticket ticket = request(current->second.candidate);
    if (!ticket->granted()) {
      release(std::move(ticket));
      continue;
    }
    Ticket none;
    if (try_start(withdraw(isolated_waiters_, current, none), std::move(ticket))) return true;
  }
  return false;
}

void Scheduler::cancel_children(Scope& parent) {
  if (parent.children.done()) return;
  for (Waiters* waiters : {&waiters_, &isolated_waiters_}) {
    for (auto waiter = waiters->begin(); waiter != waiters->end();) {
      const auto current = waiter++;
      Ticket ticket;
      if (current->second.candidate.parent == &parent) withdraw(*waiters, current, ticket);
      release(std::move(ticket));
    }
  }
  parent.children.cancel();
  if (parent.children.done()) resumable_.push_back(&parent);
}

Scheduler::Ticket Scheduler::request(const Candidate& candidate) {
  const Scope* holder = candidate.parent;
  while (!holder->ticket && holder->parent != nullptr) holder = holder->parent;
  auto ticket = std::make_unique<LockTable::Ticket>(*candidate.child().locks, holder->ticket.get());
  locks_.request(*ticket);
  return ticket;
}

void Scheduler::release(Ticket ticket) {
  if (!ticket) return;
  for (const std::uint64_t serial : locks_.release(*ticket)) granted_.insert(serial);
}

Scheduler::Candidate Scheduler::withdraw(Waiters& waiters, Waiters::iterator waiter, Ticket& ticket) {
  const Candidate candidate = waiter->second.candidate;
  ticket = std::move(waiter->second.ticket);
  if (ticket) {
    for (auto* serials : {&granted_, &candidate.parent->waiting, &candidate.parent->unplaced})
      serials->erase(waiter->first);
    offer_a_place(*candidate.parent);
  }
  waiters.erase(waiter);
  candidate.parent->children.set_withdrawn(candidate.index);
  return candidate;
}

}  // namespace argosy::detail
