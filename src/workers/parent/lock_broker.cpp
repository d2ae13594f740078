#include "workers/parent/lock_broker.hpp"

#include <algorithm>

#include "text/strings.hpp"

namespace argosy::detail {

bool LockBroker::begin_session(std::size_t session, const std::string& id, const LockSet& locks) {
  const auto hold = holds_.emplace(Key{session, 0}, Hold{{0, 0, 0, id, locks}}).first;
  request(hold);
  return hold->second.ticket->granted();
}

void LockBroker::end_session(std::size_t session) {
  drop(session, false);
  std::erase_if(answers_, [&](const Answer& late) { return late.session == session; });
}

void LockBroker::cancel_waits(std::size_t session) { drop(session, true); }

void LockBroker::ask(std::size_t session, LocksWanted wanted) {
  auto parent = holds_.find({session, wanted.parent});
  if (parent == holds_.end()) parent = holds_.find({session, 0});
  const Key key{session, wanted.holder};
  const auto hold =
      holds_.emplace(key, Hold{std::move(wanted), parent != holds_.end() ? &parent->second : nullptr, nullptr, true})
          .first;
  request(hold);
  if (hold->second.ticket->granted()) answer(hold, false);
}

void LockBroker::release(std::size_t session, std::uintptr_t holder) {
  const auto hold = holds_.find({session, holder});
  if (hold == holds_.end()) return;
  give_up(hold->second);
  holds_.erase(hold);
}

void LockBroker::request(Holds::iterator hold) {
  Hold& asking = hold->second;
  asking.ticket = std::make_unique<LockTable::Ticket>(asking.wanted.locks,
                                                      asking.parent != nullptr ? asking.parent->ticket.get() : nullptr);
  table_.request(*asking.ticket);
  if (asking.waits) waiters_.emplace(asking.ticket->serial(), hold);
}

void LockBroker::give_up(Hold& hold) {
  waiters_.erase(hold.ticket->serial());
  for (const std::uint64_t serial : table_.release(*hold.ticket)) {
    if (const auto waiter = waiters_.find(serial); waiter != waiters_.end()) answer(waiter->second, true);
  }
}

void LockBroker::answer(Holds::iterator hold, bool waited, std::string cycle) {
  hold->second.waits = false;
  waiters_.erase(hold->second.ticket->serial());
  answers_.push_back({hold->first.first, {hold->second.wanted.thread, waited, std::move(cycle)}});
}

// The newest go first, so that no ticket outlives the one that encloses it.
void LockBroker::drop(std::size_t session, bool only_waiters) {
  std::map<std::uint64_t, Holds::iterator, std::greater<>> dropped;
  for (auto hold = holds_.lower_bound({session, 0}); hold != holds_.end() && hold->first.first == session; ++hold) {
    if (only_waiters && !hold->second.waits) continue;
    if (hold->second.waits) answer(hold, false);
    dropped.emplace(hold->second.ticket->serial(), hold);
  }
  for (const auto& [serial, hold] : dropped) release(session, hold->first.second);
}

void LockBroker::break_stall() {
  std::vector<Holds::iterator> waiters;
  for (const auto& [serial, hold] : std::exchange(waiters_, {})) waiters.push_back(hold);
  if (waiters.empty()) return;
  // A place in a queue may be all that is in the way.
  for (const auto hold : waiters) give_up(hold->second);
  for (const auto hold : waiters) {
    request(hold);
    hold->second.ticket->granted() ? answer(hold, true) : give_up(hold->second);
  }
  const bool any_passed = std::erase_if(waiters, [](Holds::iterator hold) { return !hold->second.waits; }) > 0;
  for (const auto hold : waiters) request(hold);
  if (!any_passed) fail_a_waiter(waiters);
}

// Only one whose ancestor keeps another waiting can be part of a cycle.
void LockBroker::fail_a_waiter(const std::vector<Holds::iterator>& waiters) {
  std::vector<std::string> links;
  auto victim = waiters.front();
  for (const auto waiter : waiters) {
    for (const auto& [key, holder] : holds_) {
      const std::optional<std::string> name =
          holder.waits ? std::nullopt : waiter->second.ticket->kept_waiting_by(*holder.ticket);
      if (!name) continue;
      for (const auto other : waiters) {
        const Hold* parent = other->second.parent;
        if (parent == &holder || (parent != nullptr && parent->parent == &holder)) victim = other;
      }
      links.push_back(wait_text(waiter->second.wanted.id, *name, holder.wanted.id));
    }
  }
  answer(victim, true, cycle_text(links));
  release(victim->first.first, victim->first.second);
}

}  // namespace argosy::detail
