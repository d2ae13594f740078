#include "workers/parent/lock_broker.hpp"

#include <algorithm>

#include "schedule/stall.hpp"

namespace argosy::detail {

bool LockBroker::begin_session(std::size_t session, const std::string& id, const LockSet& locks) {
  LockTable::Ticket& ticket =
      requests_.try_emplace({session, 0}, LocksWanted{0, 0, 0, id, locks}, nullptr).first->second.ticket;
  table_.request(ticket);
  if (ticket.is_granted()) LockTable::start(ticket);
  return ticket.is_granted();
}

std::vector<std::string> LockBroker::missing_names(std::size_t session) const {
  return requests_.at({session, 0}).ticket.missing_names();
}

void LockBroker::end_session(std::size_t session) {
  release_newest_first(session, false);
  std::erase_if(answers_, [&](const Answer& late) { return late.session == session; });
}

void LockBroker::cancel_waits(std::size_t session) { release_newest_first(session, true); }

void LockBroker::ask(std::size_t session, LocksWanted&& wanted) {
  // A parent that holds no locks has made no request.
  auto parent = requests_.find({session, wanted.parent});
  if (parent == requests_.end()) parent = requests_.find({session, 0});
  const LockTable::Ticket* enclosing = parent != requests_.end() ? &parent->second.ticket : nullptr;
  const Key key{session, wanted.holder};
  join_queues(requests_.try_emplace(key, std::move(wanted), enclosing).first, false);
}

void LockBroker::join_queues(Requests::iterator request, bool has_waited) {
  LockTable::Ticket& ticket = request->second.ticket;
  table_.request(ticket);
  waiters_.emplace(ticket.serial(), request);
  if (ticket.is_granted()) grant(request, has_waited);
}

void LockBroker::release(std::size_t session, std::uintptr_t holder) {
  const auto request = requests_.find({session, holder});
  if (request == requests_.end()) return;
  waiters_.erase(request->second.ticket.serial());
  for (const std::uint64_t serial : table_.release(request->second.ticket)) {
    const auto waiter = waiters_.find(serial);
    if (waiter != waiters_.end()) grant(waiter->second, true);
  }
  requests_.erase(request);
}

void LockBroker::grant(Requests::iterator request, bool has_waited) {
  LockTable::start(request->second.ticket);
  answer(request, has_waited);
  answers_.back().grant.members = table_.take_members(request->second.ticket);
}

void LockBroker::answer(Requests::iterator request, bool has_waited, std::string cycle) {
  waiters_.erase(request->second.ticket.serial());
  answers_.push_back({request->first.first, {request->second.wanted.thread, has_waited, std::move(cycle)}});
}

// The order ensures that no ticket outlives the ticket that encloses it.
void LockBroker::release_newest_first(std::size_t session, bool only_waiters) {
  std::map<std::uint64_t, std::uintptr_t, std::greater<>> holders;
  for (auto request = requests_.lower_bound({session, 0});
       request != requests_.end() && request->first.first == session; ++request) {
    const std::uint64_t serial = request->second.ticket.serial();
    const bool is_waiting = waiters_.contains(serial);
    if (is_waiting) answer(request, false);
    if (is_waiting || !only_waiters) holders.emplace(serial, request->first.second);
  }
  for (const auto& [serial, holder] : holders) release(session, holder);
}

void LockBroker::break_stall() {
  if (waiters_.empty()) return;
  std::vector<Requests::iterator> waiters;
  std::vector<StalledWaiter> stalled;
  for (const auto& [serial, request] : waiters_) {
    const auto& [wanted, ticket] = request->second;
    waiters.push_back(request);
    stalled.push_back({wanted.id, &wanted.locks, ticket.enclosing()});
  }
  const auto id_of_holder = [this](const LockTable::Ticket& ticket) {
    const auto is_holder = [&](const auto& request) { return &request.second.ticket == &ticket; };
    return std::find_if(requests_.begin(), requests_.end(), is_holder)->second.wanted.id;
  };
  StallResolution resolution = resolve_stall(table_, stalled, id_of_holder);

  const auto chosen = waiters[resolution.waiter];
  if (!resolution.cycle.empty()) {
    answer(chosen, true, std::move(resolution.cycle));
    return release(chosen->first.first, chosen->first.second);
  }
  // All waiters leave their queues and join them again, the chosen one first.
  waiters_.clear();
  for (const auto request : waiters) table_.release(request->second.ticket);
  join_queues(chosen, true);
  for (const auto request : waiters) {
    if (request != chosen) join_queues(request, true);
  }
}

}  // namespace argosy::detail
