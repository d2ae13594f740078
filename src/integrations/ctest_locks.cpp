#include "integrations/ctest_locks.hpp"

#include <algorithm>

#include "plan/lock_set.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t locks_for_readers = 16;

}  // namespace

CTestLocks::Properties CTestLocks::properties_for(const ClassDefinition& definition, const TestMask& tests,
                                                  std::size_t width) {
  LockSet held;
  const auto add = [&](const DeclaredLock& lock, std::size_t holders) {
    LockSet one;
    // Each entry is a run of its own and cannot know which members the other entries use, so it locks the whole pool.
    one.add(lock.kind == LockKind::one_of ? LockKind::exclusive : lock.kind, lock.name,
            static_cast<std::size_t>(lock.limit));
    LockSet all;
    all.add_child(one, holders, holders);
    held.add(all);
  };
  for (const DeclaredLock& lock : definition.options.locks) add(lock, lock.owner == per_class ? 1 : width);
  for (std::size_t test = 0; test < tests.size(); ++test) {
    if (!tests[test]) continue;
    for (const DeclaredLock& lock : definition.tests[test].options.locks) add(lock, width);
    for (NestedIndex at = definition.tests[test].nested; at; at = definition.nested[*at].outer) {
      for (const DeclaredLock& lock : definition.nested[*at].options.locks) add(lock, width);
    }
  }
  // The locks that a provider will ask for are not known yet, so the entry must run alone.
  Properties properties{{}, held.excludes_holders || !definition.hooks(MemberKind::lock_provider).empty()};
  for (const auto& [name, use] : held.locks) {
    if (use.exclusive) properties.resource_locks.insert(name);
    add_numbered_locks(name + "#reader", use.exclusive ? locks_for_readers : 1, locks_for_readers, properties);
    add_numbered_locks(name + "#limit", use.permits, use.capacity, properties);
  }
  return properties;
}

void CTestLocks::add_numbered_locks(const std::string& prefix, std::size_t wanted, std::size_t count,
                                    Properties& properties) {
  for (; wanted > 0; --wanted)
    properties.resource_locks.insert(prefix + std::to_string((times_taken_by_prefix_[prefix]++ % count) + 1));
}

}  // namespace argosy::detail
