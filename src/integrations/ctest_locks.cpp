#include "integrations/ctest_locks.hpp"

#include <algorithm>

#include "plan/lock_set.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t reader_seats = 16;

}  // namespace

CTestLocks::Needs CTestLocks::needs_of(const ClassDefinition& definition, const TestMask& tests, std::size_t width) {
  LockSet held;
  const auto add = [&](const DeclaredLock& lock, std::size_t holders) {
    LockSet one;
    one.add(lock.kind, lock.name, static_cast<std::size_t>(lock.limit));
    LockSet all;
    all.add_child(one, holders, holders);
    held.add(all);
  };
  for (const DeclaredLock& lock : definition.options.locks) add(lock, lock.owner == per_class ? 1 : width);
  for (std::size_t test = 0; test < tests.size(); ++test) {
    if (!tests[test]) continue;
    for (const DeclaredLock& lock : definition.tests[test].options.locks) add(lock, width);
  }
  // What a provider will ask for cannot be known.
  Needs needs{{}, held.excludes_holders || !definition.hooks(MemberKind::lock_provider).empty()};
  for (const auto& [name, use] : held.locks) {
    if (use.exclusive) needs.locks.insert(name);
    take_seats(name + "#reader", use.exclusive ? reader_seats : 1, reader_seats, needs);
    take_seats(name + "#limit", use.permits, use.capacity, needs);
  }
  return needs;
}

void CTestLocks::take_seats(const std::string& row, std::size_t wanted, std::size_t seats, Needs& needs) {
  for (; wanted > 0; --wanted) needs.locks.insert(row + std::to_string((next_seat_[row]++ % seats) + 1));
}

}  // namespace argosy::detail
