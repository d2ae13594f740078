// Records who holds each lock and who waits for it. The table is plain data: it never blocks and knows no threads.
// scheduler.hpp explains how the table, the scheduler and the pool work together.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <cstdint>
#include <list>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "plan/lock_set.hpp"
#include "schedule/member_table.hpp"

namespace argosy::detail {

/// A scope asks for its whole lock set with one ticket, which makes one claim for each name. Each name has a
/// first-come, first-served queue, and a ticket joins all of its queues atomically. Tickets are therefore in the same
/// order in every queue: they cannot wait for each other in a circle, and a later reader does not overtake a writer.
///
/// A claim is granted as soon as it is first in its queue and fits beside the claims granted before it. It is then
/// reserved, even if the ticket still waits for other names, and it is held from the moment that the scope starts.
///
/// A scope that holds a name has an inner queue for that name. Its descendants wait there for each other, and not
/// behind the outsiders that wait for the scope itself.
///
/// Isolation is a lock with the empty name. Every ticket reads it, and a set with `excludes_holders` writes it.
///
/// A pool is a limit with one permit for each member. A scope that has started takes any free member for its permit. If
/// an ancestor holds a member already, the scope uses that one, and the pool has a single permit inside that ancestor.
/// So the scopes that have taken a member are never inside each other, each has a permit of its own, and there cannot
/// be more of them than members.
class LockTable {
  struct Claim;

 public:
  /// One scope's request for its locks. The ticket must not move between request() and release().
  class Ticket {
   public:
    /// `enclosing` is the ticket of the nearest ancestor that has one, or null.
    Ticket(const LockSet& locks, const Ticket* enclosing) : locks_(&locks), enclosing_(enclosing) {}

    [[nodiscard]] const Ticket* enclosing() const { return enclosing_; }
    [[nodiscard]] bool is_granted() const { return missing_ == 0; }
    /// Identifies the request. A later request has a higher serial number.
    [[nodiscard]] std::uint64_t serial() const { return serial_; }
    /// Returns the names that have not been granted yet.
    [[nodiscard]] std::vector<std::string> missing_names() const;
    /// Whether this ticket waits for a name that `other` holds or has reserved.
    [[nodiscard]] bool waits_for(const Ticket& other) const;
    /// Returns the serial numbers of the tickets that this one waits_for(), provided that `predicate` accepts them all.
    /// Otherwise returns none, without looking at the rest, of which there can be thousands.
    [[nodiscard]] std::set<std::uint64_t> blockers_if_all(FunctionRef<bool(std::uint64_t)> predicate) const;

   private:
    friend class LockTable;

    /// Returns the member of the pool that this ticket or one around it has taken, or null.
    [[nodiscard]] const std::string* find_member(const std::string& pool) const;

    const LockSet* locks_;
    const Ticket* enclosing_;
    std::list<Claim> claims_;
    // The members that release() gives back.
    ResourcePools taken_;
    std::size_t missing_ = 0;
    std::uint64_t serial_ = 0;
  };

  /// A started scope that holds a name which another scope needs.
  struct Holder {
    const Ticket* ticket;
    std::string name;
  };

  explicit LockTable(ResourcePools pools = {}) : members_(std::move(pools)) {}

  /// Reserves the names that are free, and queues for the others.
  void request(Ticket& ticket);
  /// Records that the scope of a granted ticket has started, so that its reservations can no longer be taken back.
  static void start(Ticket& ticket);
  /// Chooses the members of a started ticket, and returns them together with those of the tickets around it. A ticket
  /// that holds a member must take it before the tickets inside it take theirs.
  HeldMembers take_members(Ticket& ticket);
  /// Takes a member for each of a started ticket's permits, instead of take_members(). This is for a scope that runs in
  /// another process with a lock table of its own, which gets the result as its pools.
  ResourcePools take_member_for_each_permit(Ticket& ticket);
  /// Gives up all that the ticket holds, has reserved or waits for. Returns the serial numbers of the tickets that are
  /// granted as a result.
  std::vector<std::uint64_t> release(Ticket& ticket);

  /// Returns a started scope that would keep a request for `locks` waiting even if there were no queues and no
  /// reservations. The cost does not depend on how many tickets wait.
  [[nodiscard]] std::optional<Holder> find_blocking_holder(const LockSet& locks, const Ticket* enclosing) const;

 private:
  // The ticket whose inner queue is meant, or null for the outermost queue, and the name of the lock.
  using ResourceKey = std::pair<const Ticket*, std::string>;

  struct Resource {
    std::list<Claim*> queued;
    std::list<Claim*> reserved;
    std::list<Claim*> held;
    // These two are sums over the reserved and the held claims.
    std::size_t writers = 0;
    std::size_t permits = 0;
  };

  struct Claim {
    Ticket* ticket;
    std::map<ResourceKey, Resource>::iterator resource;
    Lock use;
    // How many of the resource's holders are ancestors of the claim's scope. An exclusive claim does not wait for them.
    std::size_t holding_ancestors;
    // The one of the resource's three lists that has the claim, and the claim's position in it.
    std::list<Claim*>* list = nullptr;
    std::list<Claim*>::iterator position{};

    [[nodiscard]] bool is_granted() const { return list != &resource->second.queued; }
    [[nodiscard]] bool conflicts_with(const Claim& other) const;
    void move_to(std::list<Claim*>& destination);
  };

  [[nodiscard]] std::vector<std::pair<ResourceKey, Lock>> resources_for(const LockSet& locks,
                                                                        const Ticket* enclosing) const;
  [[nodiscard]] std::size_t usable_members(const std::string& pool, const Ticket* enclosing) const;
  void add_claim(Ticket& ticket, ResourceKey key, const Lock& use);
  static bool fits(const Claim& claim);
  static void grant(Claim& claim);

  std::map<ResourceKey, Resource> resources_;
  MemberTable members_;
  std::uint64_t last_serial_ = 0;
};

/// Whether `holder` is `enclosing` or one of the tickets around it.
bool is_inside(const LockTable::Ticket* enclosing, const LockTable::Ticket& holder);

}  // namespace argosy::detail
