#include "schedule/lock_table.hpp"

#include <algorithm>

#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// Every holder of any lock reads the nameless lock, and isolation writes it.
std::optional<Lock> use_of(const LockSet& set, const std::string& name) {
  if (name.empty()) return Lock{set.excludes_holders};
  const auto found = set.locks.find(name);
  if (found == set.locks.end()) return std::nullopt;
  return found->second;
}

}  // namespace

std::optional<std::string> LockTable::Ticket::kept_waiting_by(const Ticket& holder) const {
  for (const Claim& wanted : claims_) {
    if (wanted.granted) continue;
    for (const Claim& held : holder.claims_) {
      if (held.granted && wanted.conflicts_with(held)) return wanted.resource->first.second;
    }
  }
  return std::nullopt;
}

std::set<std::uint64_t> LockTable::Ticket::obstacles() const {
  std::set<std::uint64_t> serials;
  for (const Claim& wanted : claims_) {
    if (wanted.granted) continue;
    for (const Claim* held : wanted.resource->second.holders) {
      if (wanted.conflicts_with(*held)) serials.insert(held->ticket->serial_);
    }
  }
  return serials;
}

void LockTable::request(Ticket& ticket) {
  ticket.serial_ = ++serials_;
  claim_through_ancestors(ticket, {}, Lock{ticket.locks_->excludes_holders});
  for (const auto& [name, use] : ticket.locks_->locks) claim_through_ancestors(ticket, name, use);
}

// An ancestor that holds less than is wanted, which only a provider can cause, leaves a claim further out too.
void LockTable::claim_through_ancestors(Ticket& ticket, const std::string& name, Lock use) {
  if (use.exclusive) use.permits = 0;
  for (const Ticket* ancestor = ticket.enclosing_; ancestor != nullptr; ancestor = ancestor->enclosing_) {
    const std::optional<Lock> held = use_of(*ancestor->locks_, name);
    if (!held) continue;
    const bool covers = held->exclusive || (!use.exclusive && held->permits >= use.permits);
    claim(ticket, {ancestor, name},
          {use.exclusive, use.permits, covers && !held->exclusive ? held->permits : use.capacity});
    if (covers) return;
  }
  claim(ticket, {nullptr, name}, use);
}

void LockTable::claim(Ticket& ticket, Key key, const Lock& use) {
  const auto resource = resources_.try_emplace(std::move(key)).first;
  std::vector<const Claim*> inherited;
  for (const Ticket* ancestor = ticket.enclosing_; ancestor != nullptr; ancestor = ancestor->enclosing_) {
    for (const Claim& held : ancestor->claims_) {
      if (held.resource == resource) inherited.push_back(&held);
    }
  }
  Claim& claim = ticket.claims_.emplace_back(Claim{&ticket, resource, use, inherited.size()});
  // It cannot wait behind an outsider that waits for its ancestor. It passes no other, to keep all queues in one order.
  const auto waits_for_ancestor = [&](const Claim* other) {
    return other->inherited == 0 && std::any_of(inherited.begin(), inherited.end(),
                                                [&](const Claim* held) { return other->conflicts_with(*held); });
  };
  std::list<Claim*>& queue = resource->second.queue;
  claim.place = queue.insert(
      inherited.empty() ? queue.end() : std::find_if(queue.begin(), queue.end(), waits_for_ancestor), &claim);
  ++ticket.missing_;
  if (claim.place == queue.begin() && fits(claim)) grant(claim);
}

bool LockTable::fits(const Claim& claim) {
  const Resource& resource = claim.resource->second;
  if (claim.use.exclusive) return resource.holders.size() == claim.inherited;
  return resource.writers == 0 &&
         (claim.use.permits == 0 || resource.permits + claim.use.permits <= claim.use.capacity);
}

void LockTable::grant(Claim& claim) {
  Resource& resource = claim.resource->second;
  resource.holders.splice(resource.holders.end(), resource.queue, claim.place);
  claim.granted = true;
  --claim.ticket->missing_;
  resource.writers += claim.use.exclusive ? 1 : 0;
  resource.permits += claim.use.permits;
}

std::vector<std::uint64_t> LockTable::release(Ticket& ticket) {
  std::vector<std::uint64_t> completed;
  for (const Claim& claim : ticket.claims_) {
    Resource& resource = claim.resource->second;
    (claim.granted ? resource.holders : resource.queue).erase(claim.place);
    if (claim.granted) {
      resource.writers -= claim.use.exclusive ? 1 : 0;
      resource.permits -= claim.use.permits;
    }
    while (!resource.queue.empty() && fits(*resource.queue.front())) {
      Claim& next = *resource.queue.front();
      grant(next);
      if (next.ticket->granted()) completed.push_back(next.ticket->serial_);
    }
    if (resource.holders.empty() && resource.queue.empty()) resources_.erase(claim.resource);
  }
  ticket.claims_.clear();
  ticket.missing_ = 0;
  return completed;
}

std::string wait_text(const std::string& waiter, const std::string& name, const std::string& holder) {
  return waiter + " waits for " + (name.empty() ? "isolation" : in_quotes(name)) + ", which " + holder + " holds";
}

std::string cycle_text(const std::vector<std::string>& links) {
  return "its locks form a cycle\n" + indent(join(links, "\n"), "  ");
}

}  // namespace argosy::detail
