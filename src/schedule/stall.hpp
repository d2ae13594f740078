// Decides how to break a stall: a state in which nothing runs, and no scope can start because of locks.
//
// The scheduler uses this for the scopes of one process, and the lock broker for the scopes of all workers. A stall has
// one of two causes:
//
// 1. Only the order of a queue is in the way. An open scope cannot end until its child has run, and the child is queued
//    behind a waiter that itself waits for the scope to end. The child then starts out of turn, and nothing fails.
// 2. The locks form a cycle. Each open scope has a descendant that needs a lock which another open scope holds. One
//    waiter on the cycle then fails without running, which lets the scope around it end.
//
// Declared locks cannot form a cycle, because a scope acquires those of its descendants in advance. The locks that a
// lock provider gives to a descendant are not known that early.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <span>
#include <string>

#include "schedule/lock_table.hpp"

namespace argosy::detail {

/// A scope that waits for its locks during a stall.
struct StalledWaiter {
  std::string id;
  const LockSet* locks;
  /// The ticket of the nearest ancestor that has one, or null.
  const LockTable::Ticket* enclosing;
};

struct StallResolution {
  /// An index into the waiters.
  std::size_t waiter;
  /// If this is empty, the waiter's locks are granted once all other waiters have left the queues. Otherwise the waiter
  /// must fail with this message.
  std::string cycle;
};

/// Chooses the waiter that ends the stall, and changes nothing. `waiters` must not be empty, and should have a waiter
/// inside each scope that holds locks.
StallResolution resolve_stall(const LockTable& table, std::span<const StalledWaiter> waiters,
                              FunctionRef<std::string(const LockTable::Ticket&)> id_of_holder);

}  // namespace argosy::detail
