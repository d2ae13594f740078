// The test classes of a program, after inheritance has been applied and everything has been validated.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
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
  /// How deeply the class of this member is nested. It is 0 for a class that is not nested.
  std::size_t depth = 0;

  /// Returns true if the parameter at this position is a reference that is not const.
  [[nodiscard]] bool can_change(std::size_t parameter) const {
    return parameter < std::numeric_limits<decltype(method.writable)>::digits &&
           ((method.writable >> parameter) & 1U) != 0;
  }
};

/// An index into ClassDefinition::nested. No value stands for the test class itself.
using NestedIndex = std::optional<std::size_t>;

struct TestDefinition {
  /// The name in the test's id, which includes its nested class and its row.
  std::string name;
  /// The name as it was written in the macro. The option `.name()` does not change it.
  std::string identifier;
  Member body;
  /// The options of the test. The tags and the needs include those of the class.
  Options options;
  /// The tests that this one depends on, as indices into ClassDefinition::tests.
  std::vector<std::size_t> prerequisites;
  /// The other names that select this test together with others: its name without the row, and the names of the nested
  /// classes around it. For a TEST_CASE, they stand in for the name of the class.
  std::vector<std::string> group_names{};
  /// The row that the test runs with, or null.
  std::shared_ptr<const SuppliedArgument> row{};
  /// The class that declares the test.
  NestedIndex nested{};
};

/// Identifies declarations in another process of the same program. It maps each Declaration::position to the line of
/// that declaration, by which the other process can check that it has found the same one.
using DeclarationLines = std::map<std::size_t, int>;

/// What a test class and a nested class have in common.
struct ClassBody {
  /// The name of a nested class includes those of the nested classes around it, as in `Transactions.Savepoints`.
  std::string name;
  Location where;
  /// Whether the test object has non-static data members, its own or inherited ones.
  bool has_data_members = false;
  Box (*construct)() = nullptr;
  Options options;
  /// The hooks, indexed by MemberKind. Each list is in the order in which its hooks run. In a nested class, the lists
  /// for BeforeEach and AfterEach include the hooks of the outer classes.
  std::array<std::vector<Member>, static_cast<std::size_t>(MemberKind::test)> hook_lists;

  [[nodiscard]] const std::vector<Member>& hooks(MemberKind kind) const {
    return hook_lists.at(static_cast<std::size_t>(kind));
  }
  [[nodiscard]] std::vector<Member>& hooks(MemberKind kind) { return hook_lists.at(static_cast<std::size_t>(kind)); }

  [[nodiscard]] bool has_either(MemberKind one, MemberKind other) const {
    return !hooks(one).empty() || !hooks(other).empty();
  }
};

/// Its options include the tags, needs, time limit and retries that it inherits from the classes around it.
struct NestedClass : ClassBody {
  NestedIndex outer;
  /// The class that NESTED_CLASS names, as type_of() gives it. It may be a base of the outer object.
  const std::type_info* outer_type = nullptr;
  /// The conversions that lead from the outer object to `outer_type`.
  std::vector<Upcast> outer_path;
  /// False if destroying the object does nothing, so that no teardown is lost with it.
  bool has_destructor = false;
};

struct ClassDefinition : ClassBody {
  /// True for a TEST_CASE, which has no test object and no test name in its id.
  bool is_case = false;
  /// The tests in order of declaration, with those of the bases first and those of the nested classes last.
  std::vector<TestDefinition> tests;
  /// The nested classes at all depths. Each comes after the class that it is nested in.
  std::vector<NestedClass> nested;
  /// The answers of tests_named(). It is filled only for a class with rows or nested classes, which may be very many.
  std::map<std::string, std::vector<std::size_t>, std::less<>> tests_by_name;
  /// Depends on the names of the rows and on their order, so that a worker can check that it has made the same ones.
  std::uint64_t digest_of_rows = 0;
  /// The declarations of the class, its bases and its nested classes, from which this definition was made.
  DeclarationLines declarations;

  [[nodiscard]] bool has_supplier() const { return !hooks(MemberKind::argument_supplier).empty(); }

  [[nodiscard]] const ClassBody& body_of(NestedIndex index) const {
    return index ? static_cast<const ClassBody&>(nested[*index]) : *this;
  }
  /// Returns true if `inner` is `outer`, or is nested in it at any depth.
  [[nodiscard]] bool is_within(NestedIndex inner, NestedIndex outer) const;
  /// Returns true if `predicate` accepts the class `inner` or any class around it.
  [[nodiscard]] bool any_around(NestedIndex inner, FunctionRef<bool(const ClassBody&)> predicate) const;

  /// Returns true if a class around the test has `.instance(per_test)`.
  [[nodiscard]] bool makes_objects_for(const TestDefinition& test) const {
    const auto is_per_test = [](const ClassBody& body) { return body.options.instance == Per::test; };
    return test.nested ? any_around(test.nested, is_per_test) : is_per_test(*this);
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
