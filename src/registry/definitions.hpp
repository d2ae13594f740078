// The test classes of a program, after inheritance has been applied and everything has been validated.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "registry/declaration.hpp"

namespace argosy::detail {

/// A hook or the body of a test, declared by the class or by one of its bases.
struct Member {
  Method method;
  /// The conversions that lead from the test object to the base that declares this member.
  std::vector<Upcast> path;
  Location where;

  /// For a teardown hook: the index of the matching set-up hook of the same class, if that class has one. The teardown
  /// runs only if that set-up hook was started.
  std::optional<std::size_t> set_up_position;
};

struct TestDefinition {
  std::string name;
  /// The name as it was written in the macro. It differs from `name` if the test has the option `.name()`.
  std::string identifier;
  Member body;
  /// The options of the test. The tags include those of the class.
  Options options;
  /// The tests that this one depends on, as indices into ClassDefinition::tests.
  std::vector<std::size_t> prerequisites;
  /// The other names that select this test together with others: its name without the row, and the names of the nested
  /// classes around it. For a TEST_CASE, they stand in for the name of the class.
  std::vector<std::string> group_names{};
  /// The row that the test runs with, or null. The Declaration owns it.
  const SuppliedArgument* row = nullptr;
  /// The nested class that declares the test, as an index into ClassDefinition::nested.
  std::optional<std::size_t> nested{};
};

/// Identifies declarations in another process of the same program. It maps each Declaration::position to the line of
/// that declaration, by which the other process can check that it has found the same one.
using DeclarationLines = std::map<std::size_t, int>;

struct ClassDefinition {
  std::string name;
  Location where;
  /// True for a TEST_CASE, which has no test object and no test name in its id.
  bool is_case = false;
  /// Whether the test object has non-static data members, its own or inherited ones.
  bool has_data_members = false;
  Box (*construct)() = nullptr;
  Options options;
  /// The tests in order of declaration, with those of the bases first.
  std::vector<TestDefinition> tests;
  /// The answers of tests_named(). It is filled only for a class with rows or nested classes, which may be very many.
  std::map<std::string, std::vector<std::size_t>, std::less<>> tests_by_name;
  /// The declarations of the class and its bases, from which this definition was made.
  DeclarationLines declarations;
  /// The hooks, indexed by MemberKind. Each list is in the order in which its hooks run.
  std::array<std::vector<Member>, static_cast<std::size_t>(MemberKind::test)> hook_lists;

  [[nodiscard]] const std::vector<Member>& hooks(MemberKind kind) const {
    return hook_lists.at(static_cast<std::size_t>(kind));
  }
  [[nodiscard]] bool has_supplier() const { return !hooks(MemberKind::argument_supplier).empty(); }

  [[nodiscard]] bool has_either(MemberKind one, MemberKind other) const {
    return !hooks(one).empty() || !hooks(other).empty();
  }

  /// Returns the indices of the tests that have `wanted` as their name or as one of their group names.
  [[nodiscard]] std::vector<std::size_t> tests_named(std::string_view wanted) const;

  /// Returns the subject of `test`, without an argument.
  [[nodiscard]] Subject subject_of(const TestDefinition& test) const {
    if (is_case) return {name, std::nullopt, std::nullopt};
    return {name, test.name, std::nullopt};
  }
};

/// An error or a warning about a definition.
struct Problem {
  Location where;
  std::string message;
};

struct ReporterDefinition {
  std::string name;
  Location where;
  MakeReporter make;
};

struct Definitions {
  /// The user's reporters, sorted by file and line.
  std::vector<ReporterDefinition> reporters;
  /// The global interceptors, sorted by file and line.
  std::vector<MakeInterceptor> interceptors;
  DeclarationLines interceptor_declarations;
  /// The classes that can run, sorted by name.
  std::vector<ClassDefinition> classes;
  /// The count that `.limit()` gives to each lock name.
  std::map<std::string, std::size_t> limits;
  bool has_time_limits = false;
  /// The definition errors, sorted by file and line. If there is one, no test may run.
  std::vector<Problem> errors;
  std::vector<Problem> warnings;

  /// Returns the class with this name, or null.
  [[nodiscard]] const ClassDefinition* find_class(std::string_view name) const;
};

/// Returns the kind of hook that a step calls, or nothing if the step has no hook.
std::optional<MemberKind> hook_kind_of(Step step);

/// Groups the declarations by class, applies inheritance and validates the result. Mistakes are returned in
/// Definitions::errors and not thrown, so that the user sees all of them together.
Definitions resolve_definitions(const std::vector<Declaration>& declarations);

}  // namespace argosy::detail
