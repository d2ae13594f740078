#include "registry/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "registry/inheritance.hpp"
#include "text/type_key.hpp"
#include "text/type_names.hpp"

namespace argosy::detail {

void add_test_or_rows(TestDefinition test, const std::shared_ptr<const SuppliedArguments>& rows,
                      std::vector<TestDefinition>& tests) {
  if (rows == nullptr) return tests.push_back(std::move(test));
  test.group_names.push_back(test.name);
  for (const SuppliedArgument& row : rows->list) {
    TestDefinition& added = tests.emplace_back(test);
    added.name += "[" + row.name + "]";
    added.row = {rows, &row};
    add_tags(added.options.tags, row.tags);
  }
}

void index_tests(ClassDefinition& definition) {
  const auto is_in_a_group = [](const TestDefinition& test) { return !test.group_names.empty(); };
  if (definition.is_case || std::ranges::none_of(definition.tests, is_in_a_group)) return;
  for (std::size_t index = 0; index < definition.tests.size(); ++index) {
    const TestDefinition& test = definition.tests[index];
    definition.tests_by_name[test.name].push_back(index);
    for (const std::string& name : test.group_names) definition.tests_by_name[name].push_back(index);
    constexpr std::uint64_t multiplier = 1099511628211U;
    if (test.row != nullptr)
      definition.digest_of_rows = (definition.digest_of_rows * multiplier) + std::hash<std::string>()(test.name);
  }
}

void check_row_parameters(const ClassDefinition& definition, std::vector<Problem>& errors) {
  for (const TestDefinition& test : definition.tests) {
    if (test.row == nullptr) continue;
    const Method& method = test.body.method;
    const std::type_info& type = test.row->payload.type();
    std::size_t first = 0;
    while (method.parameters[first] != nullptr && !same_type(*method.parameters[first], type)) ++first;
    if (method.parameters[first] == nullptr || !test.body.can_change(first)) continue;
    errors.push_back(
        {test.body.where,
         fmt::format("a row is const, because all arguments share it: take it as const {}&", type_name(type))});
  }
}

}  // namespace argosy::detail
