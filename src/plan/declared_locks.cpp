#include "plan/declared_locks.hpp"

#include "plan/selection.hpp"

namespace argosy::detail {
namespace {

LockSet locks_for(const Options& options, Per owner) {
  LockSet set;
  for (const DeclaredLock& lock : options.locks) {
    if (lock.owner == owner) set.add(lock.kind, lock.name, static_cast<std::size_t>(lock.limit));
  }
  return set;
}

}  // namespace

LockSet locks_of_class(const ClassDefinition& definition) { return locks_for(definition.options, per_class); }

LockSet locks_of_argument(const ClassDefinition& definition, const LockSet& locks_of_tests) {
  LockSet set = locks_for(definition.options, per_argument);
  const bool has_hooks = definition.has_either(MemberKind::before_all, MemberKind::after_all) ||
                         definition.options.instance == per_argument || !definition.nested.empty();
  if (!has_hooks || !definition.has_supplier()) return set;
  for (const auto& [name, use] : locks_of_class(definition).locks) {
    if (locks_of_tests.locks_exclusively(name)) set.add(LockKind::exclusive, name, 0);
  }
  return set;
}

LockSet locks_of_nested_class(const NestedClass& nested) {
  LockSet set = locks_for(nested.options, per_class);
  set.add(locks_for(nested.options, per_argument));
  return set;
}

LockSet locks_of_test(const ClassDefinition& definition, std::size_t test) {
  // The locks in a test's own options have the default owner, which is per_class.
  LockSet set = locks_for(definition.tests[test].options, per_class);
  set.add(locks_for(definition.options, per_test));
  for (NestedIndex at = definition.tests[test].nested; at; at = definition.nested[*at].outer)
    set.add(locks_for(definition.nested[*at].options, per_test));
  if (!definition.tests[test].options.should_die) return set;
  TestMask running(definition.tests.size());
  add_with_prerequisites(definition, test, running);
  for (std::size_t other = 0; other < running.size(); ++other) {
    if (running[other]) set.add(locks_for(definition.tests[other].options, per_class));
  }
  return set;
}

LockSet locks_around_tests(const ClassDefinition& definition, NestedIndex index) {
  LockSet set = locks_of_class(definition);
  set.add(locks_for(definition.options, per_argument));
  for (; index; index = definition.nested[*index].outer) set.add(locks_of_nested_class(definition.nested[*index]));
  return set;
}

std::set<std::string> inherited_names(const ClassDefinition& definition, NestedIndex index,
                                      const LockSet& locks_of_tests) {
  const bool has_provider = !definition.hooks(MemberKind::lock_provider).empty();
  std::set<std::string> names;
  for (const auto& [name, use] : locks_around_tests(definition, index).locks) {
    if (has_provider || locks_of_tests.locks_exclusively(name)) names.insert(name);
  }
  return names;
}

}  // namespace argosy::detail
