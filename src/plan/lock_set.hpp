// The set of locks that one scope acquires atomically before it starts.
#pragma once

#include <argosy/options.hpp>

#include <compare>
#include <cstddef>
#include <map>
#include <set>
#include <string>

namespace argosy::detail {

/// How a scope uses one lock name. A lock that is not exclusive is a read lock, or a limit if it has permits. A pool is
/// a limit with one permit for each member.
struct Lock {
  bool exclusive = false;
  /// How many of the limit's permits the scope needs. A scope needs several if its children use them concurrently.
  std::size_t permits = 0;
  /// How many permits the name has in all. It is 0 if `permits` is 0.
  std::size_t capacity = 0;
  /// Whether the name is a pool. Only the lock table knows the size of a pool, so `capacity` is then just a large
  /// number, and `permits` may be more than the pool has.
  bool is_pool = false;
  /// Whether the scope holds a member of the pool itself, and not only permits for its descendants. The descendants
  /// then use the same member, so the scope needs exactly one permit.
  bool holds_member = false;

  std::strong_ordering operator<=>(const Lock&) const = default;
};

struct LockSet {
  std::map<std::string, Lock> locks;
  /// Whether the scope is isolated: no step outside the scope may run while the scope is open.
  bool isolated = false;
  /// Whether the scope, or a scope inside it, is isolated. No other holder of any lock may then be open.
  bool excludes_holders = false;
  /// Is used only in a set that sums up a scope's children. It has the names that the children read only because an
  /// enclosing scope holds them. See declared_locks.hpp.
  std::set<std::string> inherited_names;

  [[nodiscard]] bool empty() const { return locks.empty() && !excludes_holders; }
  /// Whether the set is isolated, has an exclusive lock, or holds a member of a pool.
  [[nodiscard]] bool is_exclusive() const;
  [[nodiscard]] bool locks_exclusively(const std::string& name) const;

  /// Whether the scope holds a member of any pool itself.
  [[nodiscard]] bool holds_a_member() const;

  void add(LockKind kind, const std::string& name, std::size_t limit);
  /// Merges a second set that the same scope holds. The stronger use of each name wins.
  void add(const LockSet& other);
  void add_read_locks(const std::set<std::string>& names);
  /// Adds what `count` children need that each hold `child`, if at most `parallelism` children run concurrently.
  void add_child(const LockSet& child, std::size_t count, std::size_t parallelism);

  std::strong_ordering operator<=>(const LockSet&) const = default;
};

/// Returns all that a scope must acquire. A scope that holds any lock also acquires its children's locks in advance,
/// so that it never waits for one lock while it holds another.
///
/// The children's inherited names are acquired in advance only by a scope that locks one of them exclusively. Two such
/// scopes could otherwise each hold a name that the other's children wait for. Any other scope leaves them alone,
/// because it would keep a provider's writers in its siblings waiting until its own end.
LockSet with_children(LockSet own, const LockSet& children);

/// Stores one copy of each set, so that equal sets have the same address.
class LockSets {
 public:
  /// Returns null for an empty set.
  const LockSet* intern(LockSet set) { return set.empty() ? nullptr : &*sets_.insert(std::move(set)).first; }

 private:
  std::set<LockSet> sets_;
};

}  // namespace argosy::detail
