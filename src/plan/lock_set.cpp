#include "plan/lock_set.hpp"

#include <algorithm>
#include <limits>

namespace argosy::detail {
namespace {

// This is more than any pool has, and small enough that add_child() cannot overflow.
constexpr std::size_t capacity_of_any_pool = std::numeric_limits<std::size_t>::max() / 4;

void combine(Lock& lock, const Lock& other, std::size_t permits) {
  lock.is_pool = lock.is_pool || other.is_pool;
  lock.exclusive = lock.exclusive || other.exclusive;
  lock.capacity = std::max(lock.capacity, other.capacity);
  lock.permits = lock.holds_member ? 1 : std::min(permits, lock.capacity);
}

}  // namespace

bool LockSet::is_exclusive() const {
  return isolated || holds_a_member() ||
         std::any_of(locks.begin(), locks.end(), [](const auto& entry) { return entry.second.exclusive; });
}

bool LockSet::holds_a_member() const {
  return std::any_of(locks.begin(), locks.end(), [](const auto& entry) { return entry.second.holds_member; });
}

bool LockSet::locks_exclusively(const std::string& name) const {
  const auto found = locks.find(name);
  return found != locks.end() && found->second.exclusive;
}

void LockSet::add(LockKind kind, const std::string& name, std::size_t limit) {
  if (kind == LockKind::isolated) {
    isolated = excludes_holders = true;
    return;
  }
  Lock& lock = locks[name];
  if (kind == LockKind::one_of) {
    lock.holds_member = true;
    return combine(lock, {.capacity = capacity_of_any_pool, .is_pool = true}, 1);
  }
  const bool counted = kind == LockKind::limit;
  combine(lock, {kind == LockKind::exclusive, 0, counted ? limit : 0},
          std::max<std::size_t>(lock.permits, counted ? 1 : 0));
}

void LockSet::add(const LockSet& other) {
  isolated = isolated || other.isolated;
  excludes_holders = excludes_holders || other.excludes_holders;
  for (const auto& [name, use] : other.locks) {
    Lock& lock = locks[name];
    lock.holds_member = lock.holds_member || use.holds_member;
    combine(lock, use, std::max(lock.permits, use.permits));
  }
}

void LockSet::add_read_locks(const std::set<std::string>& names) {
  for (const std::string& name : names) add(LockKind::read, name, 0);
}

void LockSet::add_child(const LockSet& child, std::size_t count, std::size_t parallelism) {
  excludes_holders = excludes_holders || child.excludes_holders;
  // The factor is capped just above what fills the capacity, so that the product cannot overflow.
  const auto times = [](std::size_t factor, const Lock& use) {
    return use.permits == 0 ? 0 : std::min(factor, (use.capacity / use.permits) + 1) * use.permits;
  };
  for (const auto& [name, use] : child.locks) {
    Lock& lock = locks[name];
    combine(lock, use, std::max(lock.permits, std::min(lock.permits + times(count, use), times(parallelism, use))));
  }
}

LockSet with_children(LockSet own, const LockSet& children) {
  if (own.empty()) return own;
  own.add(children);
  const std::set<std::string>& inherited = children.inherited_names;
  if (std::any_of(inherited.begin(), inherited.end(), [&](const auto& name) { return own.locks_exclusively(name); }))
    own.add_read_locks(inherited);
  return own;
}

}  // namespace argosy::detail
