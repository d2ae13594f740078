// The test classes of a program, with inheritance resolved and everything checked.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "registry/declaration.hpp"

namespace argosy::detail {

/// A hook or a test's body, of the class or of one of its bases.
struct Member {
  Method method;
  /// Leads from the test object to the base that declares it.
  std::vector<Upcast> path;
  Location where;
  /// For a teardown hook whose own class has the matching set-up hook: that one's position.
  std::optional<std::size_t> set_up_position;
};

struct TestDefinition {
  std::string name;
  std::string identifier;
  Member body;
  /// The tags include the class's.
  Options options;
  /// Positions in the class's tests.
  std::vector<std::size_t> prerequisites;
};

struct ClassDefinition {
  std::string name;
  Location where;
  /// A TEST_CASE has no object, and no test name in its id.
  bool is_case = false;
  /// Whether it has interceptors, or the program has global ones.
  bool is_intercepted = false;
  /// Whether the test object has non-static data members, its own or inherited ones.
  bool has_data_members = false;
  Box (*construct)() = nullptr;
  Options options;
  /// In the order of declaration, with those of the bases first.
  std::vector<TestDefinition> tests;
  /// By MemberKind, each list in the order in which it runs.
  std::array<std::vector<Member>, static_cast<std::size_t>(MemberKind::test)> hook_lists;

  [[nodiscard]] const std::vector<Member>& hooks(MemberKind kind) const {
    return hook_lists.at(static_cast<std::size_t>(kind));
  }
  [[nodiscard]] bool has_supplier() const { return !hooks(MemberKind::argument_supplier).empty(); }

  [[nodiscard]] bool has_either(MemberKind one, MemberKind other) const {
    return !hooks(one).empty() || !hooks(other).empty();
  }

  /// The test's subject, without an argument.
  [[nodiscard]] Subject subject_of(const TestDefinition& test) const {
    if (is_case) return {name, std::nullopt, std::nullopt};
    return {name, test.name, std::nullopt};
  }
};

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
  /// The user's, in the order of their places.
  std::vector<ReporterDefinition> reporters;
  /// The global ones, in the order of their places.
  std::vector<MakeInterceptor> interceptors;
  /// Sorted by name.
  std::vector<ClassDefinition> classes;
  /// The count of each name that has a limit.
  std::map<std::string, std::size_t> limits;
  bool has_time_limits = false;
  /// Nothing may run where there is one. Sorted by place.
  std::vector<Problem> errors;
  std::vector<Problem> warnings;
};

/// Empty for a step that has no hook.
std::optional<MemberKind> hook_kind_of(Step step);

Definitions define(const std::vector<Declaration>& declarations);

}  // namespace argosy::detail
