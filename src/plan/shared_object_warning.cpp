#include "plan/shared_object_warning.hpp"

#include <algorithm>

#include "events/events.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t most_classes_named = 10;

// `children` are indices into the class's layout, in ascending order, and `first` is the index of their first sibling.
bool each_depends_on_the_last(const TestLayout& layout, const std::vector<std::size_t>& children, std::size_t first) {
  const auto is_independent = [&](std::size_t earlier, std::size_t later) {
    const std::vector<std::size_t>& dependents = layout.children[earlier].dependents;
    return std::find(dependents.begin(), dependents.end(), later - first) == dependents.end();
  };
  return std::adjacent_find(children.begin(), children.end(), is_independent) == children.end();
}

// Whether all the tests that are not isolated need one and the same lock that admits only one of them.
bool take_turns_on_a_lock(const TestLayout& layout, const std::vector<std::size_t>& children) {
  std::size_t not_isolated = 0;
  std::map<std::string_view, std::size_t> sole_users;
  for (const std::size_t child : children) {
    const LockSet* set = layout.children[child].locks;
    if (set != nullptr && set->isolated) continue;
    ++not_isolated;
    if (set == nullptr) continue;
    for (const auto& [name, use] : set->locks) {
      if (use.exclusive || use.capacity == 1) ++sole_users[name];
    }
  }
  return not_isolated < 2 ||
         std::any_of(
             sole_users.begin(), sole_users.end(), [&](const auto& entry) { return entry.second == not_isolated; });
}

bool shares_data_by_flag(const ClassPlan& plan, NestedIndex index) {
  const auto shares_data = [](const ClassBody& body) {
    return body.has_data_members && body.options.instance != per_test;
  };
  if (!plan.test_parallelism_in(index).is_by_flag || !plan.definition->any_around(index, shares_data)) return false;
  std::vector<std::size_t> enabled;
  std::size_t first = unlimited;
  bool any_by_flag = false;
  for (std::size_t at = 0; at < plan.layout.tests.size(); ++at) {
    if (plan.definition->tests[plan.layout.tests[at]].nested != index) continue;
    first = std::min(first, at);
    if (plan.test_disabled[plan.layout.tests[at]]) continue;
    enabled.push_back(at);
    any_by_flag = any_by_flag || plan.is_concurrent_by_flag(plan.layout.tests[at]);
  }
  return any_by_flag && !each_depends_on_the_last(plan.layout, enabled, first) &&
         !take_turns_on_a_lock(plan.layout, enabled);
}

}  // namespace

std::optional<std::string> shared_object_warning(const std::vector<ClassPlan>& classes) {
  std::vector<std::string> names;
  for (const ClassPlan& plan : classes) {
    const ClassDefinition& definition = *plan.definition;
    if (shares_data_by_flag(plan, std::nullopt)) names.push_back(escape_name(definition.name));
    for (std::size_t index = 0; index < definition.nested.size(); ++index) {
      if (shares_data_by_flag(plan, index))
        names.push_back(id_of({definition.name, definition.nested[index].name, {}}));
    }
  }
  if (names.empty()) return std::nullopt;
  std::sort(names.begin(), names.end());
  if (names.size() > most_classes_named) {
    const std::size_t more = names.size() - most_classes_named;
    names.resize(most_classes_named);
    names.back() += " and " + std::to_string(more) + " more";
  }
  return "--test-parallelism runs tests concurrently on one object that has data members, in " + join(names, ", ") +
         ". Give each test its own object with .instance(argosy::per_test), or make the tests take turns with "
         ".same_thread(). If sharing the object is safe, declare .parallel_tests(n).";
}

}  // namespace argosy::detail
