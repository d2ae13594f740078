#include "registry/rows.hpp"

#include <argosy/context.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <span>

#include "registry/inheritance.hpp"
#include "text/type_key.hpp"
#include "text/type_names.hpp"

namespace argosy::detail {
namespace {

template <class... Types>
bool is_any_of(const std::type_info& type) {
  return (same_type(type, type_of<Types>()) || ...);
}

bool is_a_number(const std::type_info* type) {
  return is_any_of<short, unsigned short, int, unsigned, long, unsigned long, long long, unsigned long long, float,
                   double, long double>(*type);
}

void warn_about_other_number(const TestDefinition& test, std::span<const std::type_info* const> parameters,
                             std::vector<Problem>& warnings) {
  const std::type_info& type = test.row->payload.type();
  const auto number = std::ranges::find_if(parameters, is_a_number);
  const auto is_context = [](const std::type_info* parameter) { return same_type(*parameter, type_of<TestContext>()); };
  // A body that takes its context may read the row from there.
  if (!is_a_number(&type) || number == parameters.end() || std::ranges::any_of(parameters, is_context)) return;
  warnings.push_back({test.body.where,
                      fmt::format("no parameter gets the row, which has the type {}: Argosy does not convert it to {}",
                                  type_name(type), type_name(**number))});
}

}  // namespace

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

void check_row_parameters(const ClassDefinition& definition, std::vector<Problem>& errors,
                          std::vector<Problem>& warnings) {
  for (const TestDefinition& test : definition.tests) {
    if (test.row == nullptr) continue;
    const Method& method = test.body.method;
    const std::type_info& type = test.row->payload.type();
    std::size_t first = 0;
    while (method.parameters[first] != nullptr && !same_type(*method.parameters[first], type)) ++first;
    if (method.parameters[first] == nullptr) warn_about_other_number(test, {method.parameters, first}, warnings);
    if (method.parameters[first] == nullptr || !test.body.can_change(first)) continue;
    errors.push_back(
        {test.body.where,
         fmt::format("a row is const, because all arguments share it: take it as const {}&", type_name(type))});
  }
}

}  // namespace argosy::detail
