#include "plan/locks_inside_argument.hpp"

#include "plan/declared_locks.hpp"

namespace argosy::detail {
namespace {

// What a nested class needs for itself, and what its tests and the classes nested in it need.
struct NestedLocks {
  bool runs_any = false;
  LockSet own;
  LockSet below;
};

// Gives each test its declared locks, and adds up the locks from the innermost classes outwards.
std::vector<NestedLocks> add_up_locks(ClassPlan& plan, LockSets& sets) {
  const ClassDefinition& definition = *plan.definition;
  std::vector<NestedLocks> nested(definition.nested.size());
  const auto below = [&](NestedIndex index) -> LockSet& {
    if (!index) return plan.locks_of_tests;
    nested[*index].runs_any = true;
    return nested[*index].below;
  };
  for (std::size_t at = 0; at < plan.layout.tests.size(); ++at) {
    const std::size_t test = plan.layout.tests[at];
    if (plan.test_disabled[test]) continue;
    const NestedIndex index = definition.tests[test].nested;
    LockSet locks = locks_of_test(definition, test);
    below(index).add_child(locks, 1, plan.test_parallelism_in(index).count);
    plan.layout.children[at].locks = sets.intern(std::move(locks));
  }
  for (std::size_t index = nested.size(); index-- > 0;) {
    if (!nested[index].runs_any) continue;
    nested[index].own = locks_of_nested_class(definition.nested[index]);
    LockSet all = nested[index].own;
    all.add(nested[index].below);
    // A nested class never runs beside the other children of its outer class.
    below(definition.nested[index].outer).add_child(all, 1, 1);
  }
  return nested;
}

}  // namespace

void plan_locks_inside_argument(ClassPlan& plan, LockSets& sets) {
  const ClassDefinition& definition = *plan.definition;
  std::vector<NestedLocks> nested = add_up_locks(plan, sets);
  plan.locks_of_tests.inherited_names = inherited_names(definition, std::nullopt, plan.locks_of_tests);
  for (std::size_t index = 0; index < nested.size(); ++index) {
    NestedLocks& locks = nested[index];
    locks.below.inherited_names = plan.locks_of_tests.inherited_names;
    locks.below.inherited_names.merge(inherited_names(definition, index, locks.below));
    plan.nested[index].locks = sets.intern(with_children(locks.own, locks.below));
  }
  for (std::size_t at = 0; at < plan.layout.tests.size(); ++at) {
    const std::size_t test = plan.layout.tests[at];
    const NestedIndex index = definition.tests[test].nested;
    const std::set<std::string>& inherited = (index ? nested[*index].below : plan.locks_of_tests).inherited_names;
    if (inherited.empty() || plan.test_disabled[test]) continue;
    Child& child = plan.layout.children[at];
    LockSet locks = child.locks != nullptr ? *child.locks : LockSet{};
    locks.add_read_locks(inherited);
    child.locks = sets.intern(std::move(locks));
  }
}

}  // namespace argosy::detail
