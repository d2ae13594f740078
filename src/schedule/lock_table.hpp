// Who holds and who waits for each lock. Plain data: it knows no threads.
#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "plan/lock_set.hpp"

namespace argosy::detail {

/// Each name has a first-come queue, and a request joins all of its queues in one go. So requests cannot wait for each
/// other in a circle, and a later reader does not overtake a writer. A scope that holds a name is a table of its own
/// for it: its descendants queue there, among themselves, and never behind those outside who wait for the scope.
class LockTable {
  struct Claim;
  struct Resource;

 public:
  /// One scope's request. It must stay where it is from request() to release().
  class Ticket {
   public:
    /// `enclosing` is the ticket of the nearest ancestor that has one.
    Ticket(const LockSet& locks, const Ticket* enclosing) : locks_(&locks), enclosing_(enclosing) {}

    [[nodiscard]] bool granted() const { return missing_ == 0; }
    /// Grows with each request.
    [[nodiscard]] std::uint64_t serial() const { return serial_; }
    /// The name that this one waits for because `holder` has it, if any. Empty for the wait of an isolated scope.
    [[nodiscard]] std::optional<std::string> kept_waiting_by(const Ticket& holder) const;
    /// The serials of all tickets that keep it waiting, whether or not their scopes have started.
    [[nodiscard]] std::set<std::uint64_t> obstacles() const;

   private:
    friend class LockTable;

    const LockSet* locks_;
    const Ticket* enclosing_;
    std::list<Claim> claims_;
    std::size_t missing_ = 0;
    std::uint64_t serial_ = 0;
  };

  /// Takes what is free, and queues for the rest.
  void request(Ticket& ticket);
  /// Gives up what the ticket holds and what it waits for. Returns the serials of the tickets that this completes.
  std::vector<std::uint64_t> release(Ticket& ticket);

 private:
  using Key = std::pair<const Ticket*, std::string>;

  struct Resource {
    std::list<Claim*> holders;
    std::size_t writers = 0;
    std::size_t permits = 0;
    std::list<Claim*> queue;
  };

  struct Claim {
    Ticket* ticket;
    std::map<Key, Resource>::iterator resource;
    Lock use;
    /// The holders of the resource that are its own ancestors.
    std::size_t inherited;
    /// In the resource's queue, or once granted among its holders.
    std::list<Claim*>::iterator place{};
    bool granted = false;

    [[nodiscard]] bool conflicts_with(const Claim& other) const {
      return resource == other.resource &&
             (use.exclusive || other.use.exclusive || (use.permits > 0 && other.use.permits > 0));
    }
  };

  void claim_through_ancestors(Ticket& ticket, const std::string& name, Lock use);
  void claim(Ticket& ticket, Key key, const Lock& use);
  static bool fits(const Claim& claim);
  static void grant(Claim& claim);

  std::map<Key, Resource> resources_;
  std::uint64_t serials_ = 0;
};

/// One link of a cycle. `name` is as from kept_waiting_by().
std::string wait_text(const std::string& waiter, const std::string& name, const std::string& holder);
std::string cycle_text(const std::vector<std::string>& links);

}  // namespace argosy::detail
