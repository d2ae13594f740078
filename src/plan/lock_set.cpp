#include "plan/lock_set.hpp"

#include <algorithm>

namespace argosy::detail {
namespace {

void combine(Lock& lock, const Lock& other, std::size_t permits) {
  lock.exclusive = lock.exclusive || other.exclusive;
  lock.capacity = std::max(lock.capacity, other.capacity);
  lock.permits = std::min(permits, lock.capacity);
}

}  // namespace

void LockSet::add(LockKind kind, const std::string& name, std::size_t limit) {
  if (kind == LockKind::isolated) {
    isolated = excludes_holders = true;
    return;
  }
  const bool counted = kind == LockKind::limit;
  Lock& lock = locks[name];
  combine(lock, {kind == LockKind::exclusive, 0, counted ? limit : 0},
          std::max<std::size_t>(lock.permits, counted ? 1 : 0));
}

void LockSet::add(const LockSet& other) {
  isolated = isolated || other.isolated;
  excludes_holders = excludes_holders || other.excludes_holders;
  for (const auto& [name, use] : other.locks) {
    Lock& lock = locks[name];
    combine(lock, use, std::max(lock.permits, use.permits));
  }
}

void LockSet::add_child(const LockSet& child, std::size_t count, std::size_t width) {
  excludes_holders = excludes_holders || child.excludes_holders;
  // The product cannot pass a capacity by much, and so cannot overflow.
  const auto times = [](std::size_t factor, const Lock& use) {
    return use.permits == 0 ? 0 : std::min(factor, (use.capacity / use.permits) + 1) * use.permits;
  };
  for (const auto& [name, use] : child.locks) {
    Lock& lock = locks[name];
    combine(lock, use, std::max(lock.permits, std::min(lock.permits + times(count, use), times(width, use))));
  }
}

LockSet with_children(LockSet own, const LockSet& children) {
  if (!own.empty()) own.add(children);
  return own;
}

}  // namespace argosy::detail
