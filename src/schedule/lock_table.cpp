#include "schedule/lock_table.hpp"

#include <algorithm>
#include <utility>

namespace argosy::detail {
namespace {

// The empty name stands for isolation.
std::optional<Lock> use_of(const LockSet& set, const std::string& name) {
  if (name.empty()) return Lock{set.excludes_holders};
  const auto found = set.locks.find(name);
  if (found == set.locks.end()) return std::nullopt;
  return found->second;
}

}  // namespace

bool is_inside(const LockTable::Ticket* enclosing, const LockTable::Ticket& holder) {
  return enclosing != nullptr && (enclosing == &holder || is_inside(enclosing->enclosing(), holder));
}

bool LockTable::Claim::conflicts_with(const Claim& other) const {
  return resource == other.resource &&
         (use.exclusive || other.use.exclusive || (use.permits > 0 && other.use.permits > 0));
}

void LockTable::Claim::move_to(std::list<Claim*>& destination) {
  destination.splice(destination.end(), *list, position);
  list = &destination;
}

std::vector<std::string> LockTable::Ticket::missing_names() const {
  std::vector<std::string> names;
  for (const Claim& claim : claims_) {
    if (!claim.is_granted()) names.push_back(claim.resource->first.second);
  }
  return names;
}

bool LockTable::Ticket::waits_for(const Ticket& other) const {
  for (const Claim& wanted : claims_) {
    if (wanted.is_granted()) continue;
    for (const Claim& taken : other.claims_) {
      if (taken.is_granted() && wanted.conflicts_with(taken)) return true;
    }
  }
  return false;
}

std::set<std::uint64_t> LockTable::Ticket::blockers_if_all(FunctionRef<bool(std::uint64_t)> predicate) const {
  std::set<std::uint64_t> serials;
  for (const Claim& wanted : claims_) {
    if (wanted.is_granted()) continue;
    const Resource& resource = wanted.resource->second;
    for (const std::list<Claim*>* granted : {&resource.held, &resource.reserved}) {
      for (const Claim* taken : *granted) {
        if (!wanted.conflicts_with(*taken)) continue;
        if (!predicate(taken->ticket->serial_)) return {};
        serials.insert(taken->ticket->serial_);
      }
    }
  }
  return serials;
}

// A name is claimed in the inner queue of the nearest ancestor that holds it. If that ancestor holds less than is
// wanted, which only a lock provider can cause, the name is claimed further out as well.
std::vector<std::pair<LockTable::ResourceKey, Lock>> LockTable::resources_for(const LockSet& locks,
                                                                              const Ticket* enclosing) const {
  std::vector<std::pair<ResourceKey, Lock>> resources;
  resources.reserve(locks.locks.size() + 1);
  const auto add = [&](const std::string& name, Lock use) {
    if (use.exclusive) use.permits = 0;
    if (use.is_pool) {
      use.capacity = usable_members(name, enclosing);
      use.permits = std::min(use.permits, use.capacity);
    }
    for (const Ticket* ancestor = enclosing; ancestor != nullptr; ancestor = ancestor->enclosing_) {
      const std::optional<Lock> held = use_of(*ancestor->locks_, name);
      if (!held) continue;
      const bool holds_enough = held->exclusive || (!use.exclusive && held->permits >= use.permits);
      const std::size_t capacity =
          holds_enough && !held->exclusive ? std::min(held->permits, use.capacity) : use.capacity;
      resources.emplace_back(ResourceKey{ancestor, name}, Lock{use.exclusive, use.permits, capacity});
      if (holds_enough) return;
    }
    resources.emplace_back(ResourceKey{nullptr, name}, use);
  };
  add({}, Lock{locks.excludes_holders});
  for (const auto& [name, use] : locks.locks) add(name, use);
  return resources;
}

std::size_t LockTable::usable_members(const std::string& pool, const Ticket* enclosing) const {
  for (const Ticket* ancestor = enclosing; ancestor != nullptr; ancestor = ancestor->enclosing_) {
    if (use_of(*ancestor->locks_, pool).value_or(Lock{}).holds_member) return 1;
  }
  return members_.size_of(pool);
}

void LockTable::request(Ticket& ticket) {
  ticket.serial_ = ++last_serial_;
  for (auto& [key, use] : resources_for(*ticket.locks_, ticket.enclosing_)) add_claim(ticket, std::move(key), use);
}

void LockTable::add_claim(Ticket& ticket, ResourceKey key, const Lock& use) {
  const auto resource = resources_.try_emplace(std::move(key)).first;
  std::vector<const Claim*> of_ancestors;
  for (const Ticket* ancestor = ticket.enclosing_; ancestor != nullptr; ancestor = ancestor->enclosing_) {
    for (const Claim& held : ancestor->claims_) {
      if (held.resource == resource) of_ancestors.push_back(&held);
    }
  }
  std::list<Claim*>& queue = resource->second.queued;
  Claim& claim = ticket.claims_.emplace_back(Claim{&ticket, resource, use, of_ancestors.size(), &queue});

  // The claim goes before the first outsider that waits for one of its ancestors, because it would wait there forever.
  // It passes no earlier claim, so that the queues keep one order as far as possible.
  const auto waits_for_ancestor = [&](const Claim* other) {
    return other->holding_ancestors == 0 &&
           std::any_of(of_ancestors.begin(), of_ancestors.end(),
                       [&](const Claim* held) { return other->conflicts_with(*held); });
  };
  claim.position = queue.insert(
      of_ancestors.empty() ? queue.end() : std::find_if(queue.begin(), queue.end(), waits_for_ancestor), &claim);
  ++ticket.missing_;
  if (claim.position == queue.begin() && fits(claim)) grant(claim);
}

bool LockTable::fits(const Claim& claim) {
  const Resource& resource = claim.resource->second;
  if (claim.use.exclusive) return resource.reserved.size() + resource.held.size() == claim.holding_ancestors;
  return resource.writers == 0 &&
         (claim.use.permits == 0 || resource.permits + claim.use.permits <= claim.use.capacity);
}

void LockTable::grant(Claim& claim) {
  Resource& resource = claim.resource->second;
  claim.move_to(resource.reserved);
  --claim.ticket->missing_;
  resource.writers += claim.use.exclusive ? 1 : 0;
  resource.permits += claim.use.permits;
}

void LockTable::start(Ticket& ticket) {
  for (Claim& claim : ticket.claims_) claim.move_to(claim.resource->second.held);
}

const std::string* LockTable::Ticket::find_member(const std::string& pool) const {
  if (const auto found = taken_.find(pool); found != taken_.end()) return &found->second.front();
  return enclosing_ != nullptr ? enclosing_->find_member(pool) : nullptr;
}

HeldMembers LockTable::take_members(Ticket& ticket) {
  for (const auto& [name, use] : ticket.locks_->locks) {
    if (use.holds_member && ticket.find_member(name) == nullptr) ticket.taken_[name] = {members_.take(name)};
  }
  HeldMembers held;
  for (const Ticket* holder = &ticket; holder != nullptr; holder = holder->enclosing_) {
    for (const auto& [pool, members] : holder->taken_) held.by_pool.emplace(pool, members.front());
  }
  return held;
}

ResourcePools LockTable::take_member_for_each_permit(Ticket& ticket) {
  for (const auto& [name, use] : ticket.locks_->locks) {
    if (!use.is_pool) continue;
    std::vector<std::string>& taken = ticket.taken_[name];
    while (taken.size() < std::min(use.permits, members_.size_of(name))) taken.push_back(members_.take(name));
  }
  return ticket.taken_;
}

std::vector<std::uint64_t> LockTable::release(Ticket& ticket) {
  members_.give_back(std::exchange(ticket.taken_, {}));
  std::vector<std::uint64_t> granted;
  for (const Claim& claim : ticket.claims_) {
    Resource& resource = claim.resource->second;
    if (claim.is_granted()) {
      resource.writers -= claim.use.exclusive ? 1 : 0;
      resource.permits -= claim.use.permits;
    }
    claim.list->erase(claim.position);
    while (!resource.queued.empty() && fits(*resource.queued.front())) {
      Claim& next = *resource.queued.front();
      grant(next);
      if (next.ticket->is_granted()) granted.push_back(next.ticket->serial_);
    }
    if (resource.queued.empty() && resource.reserved.empty() && resource.held.empty()) resources_.erase(claim.resource);
  }
  ticket.claims_.clear();
  ticket.missing_ = 0;
  return granted;
}

std::optional<LockTable::Holder> LockTable::find_blocking_holder(const LockSet& locks, const Ticket* enclosing) const {
  for (const auto& [key, use] : resources_for(locks, enclosing)) {
    const auto resource = resources_.find(key);
    if (resource == resources_.end()) continue;
    const std::list<Claim*>& held = resource->second.held;
    std::size_t permits = use.permits;
    for (const Claim* claim : held) permits += claim->use.permits;
    const bool lacks_permits = use.permits > 0 && permits > use.capacity;
    for (const Claim* claim : held) {
      const bool blocks = use.exclusive || claim->use.exclusive || (lacks_permits && claim->use.permits > 0);
      if (blocks && !is_inside(enclosing, *claim->ticket)) return Holder{claim->ticket, key.second};
    }
  }
  return std::nullopt;
}

}  // namespace argosy::detail
