// The locks that one scope takes, all at once.
#pragma once

#include <argosy/options.hpp>

#include <compare>
#include <cstddef>
#include <map>
#include <set>
#include <string>

namespace argosy::detail {

/// A use of one name. Without `exclusive` it is shared: a read lock, or with permits a limit.
struct Lock {
  bool exclusive = false;
  std::size_t permits = 0;
  /// The name's limit, where there are permits.
  std::size_t capacity = 0;

  std::strong_ordering operator<=>(const Lock&) const = default;
};

struct LockSet {
  std::map<std::string, Lock> locks;
  /// No step outside the scope may run while it is open.
  bool isolated = false;
  /// The scope, or one inside it, is isolated. So no other holder of any lock may be open.
  bool excludes_holders = false;

  [[nodiscard]] bool empty() const { return locks.empty() && !excludes_holders; }
  void add(LockKind kind, const std::string& name, std::size_t limit);
  /// For two sets that one scope holds.
  void add(const LockSet& other);
  /// Gathers what the children of a scope need: `count` children use `child`, and at most `width` run at once.
  void add_child(const LockSet& child, std::size_t count, std::size_t width);

  std::strong_ordering operator<=>(const LockSet&) const = default;
};

/// A scope that holds any lock takes its children's too, so that it never waits for one while it holds another.
LockSet with_children(LockSet own, const LockSet& children);

/// Keeps one copy of each set, so that equal sets have one address.
class LockSets {
 public:
  /// Null for an empty set.
  const LockSet* intern(LockSet set) { return set.empty() ? nullptr : &*sets_.insert(std::move(set)).first; }

 private:
  std::set<LockSet> sets_;
};

}  // namespace argosy::detail
