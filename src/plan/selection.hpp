// Works out which tests the patterns, the exclusions and the tag expressions select.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "plan/pattern.hpp"
#include "registry/definitions.hpp"
#include "text/tag_expression.hpp"

namespace argosy::detail {

struct Filter {
  /// If there is no pattern, all tests match.
  std::vector<Pattern> patterns;
  std::vector<Pattern> excludes;
  /// A test must match every one of these expressions.
  std::vector<TagExpression> tags;
  /// An argument must match every one of these expressions. A class without a supplier has one argument with no tags.
  std::vector<TagExpression> argument_tags{};

  /// Returns true if the filter selects the test itself, and false if the test is there only as a prerequisite.
  [[nodiscard]] bool chooses(const ClassDefinition& definition, const TestDefinition& test,
                             std::optional<std::string_view> argument) const;
};

/// Has one element for each test of a class's definition.
using TestMask = std::vector<bool>;

/// Sets the elements for the test and for all tests that it depends on, directly or not.
void add_with_prerequisites(const ClassDefinition& definition, std::size_t test, TestMask& mask);

/// Those patterns of one list that match some test of one class, each with the tests that it matches.
class PatternMatches {
 public:
  struct Match {
    const Pattern* pattern;
    std::vector<std::size_t> tests;
    /// It is null if the pattern accepts every argument of the class.
    const Glob* argument = nullptr;
  };

  void add(Match match);

  /// Returns the matches of patterns that accept every argument.
  [[nodiscard]] const std::vector<Match>& unconditional() const { return unconditional_; }
  /// Returns the matches of patterns that accept only some arguments.
  [[nodiscard]] const std::vector<Match>& conditional() const { return conditional_; }
  /// Returns those of conditional() that accept the argument with this name.
  [[nodiscard]] std::vector<const Match*> taking(const std::string& argument) const;

 private:
  std::vector<Match> unconditional_;
  std::vector<Match> conditional_;
  // These hold indices into conditional_. A name without wildcards is looked up in the map, so that a rerun with many
  // whole ids does not compare each id with each argument.
  std::unordered_map<std::string, std::vector<std::size_t>> by_argument_;
  std::vector<std::size_t> with_wildcards_;
};

/// The selection within one class. Every mask that it returns includes the prerequisites of the selected tests.
class ClassSelection {
 public:
  /// If `has_arguments` is false, the class counts as having one argument without tags.
  ClassSelection(const ClassDefinition& definition, const Filter& filter, PatternMatches included,
                 PatternMatches excluded, bool has_arguments = true);

  /// Returns the tests that could be selected for at least one argument.
  [[nodiscard]] const TestMask& candidates() const { return candidates_; }
  [[nodiscard]] bool depends_on_argument() const {
    return !included_.conditional().empty() || !excluded_.conditional().empty();
  }
  [[nodiscard]] TestMask tests_for(const std::string& argument) const;
  /// Returns true if any test is selected for the argument with this name, whatever its tags are.
  [[nodiscard]] bool selects(const std::string& argument) const;
  /// Returns true if the tags of the argument match, and any test is selected for it.
  [[nodiscard]] bool selects(const SuppliedArgument& argument) const;
  [[nodiscard]] const PatternMatches& included() const { return included_; }

 private:
  [[nodiscard]] TestMask complete(TestMask chosen) const;

  const ClassDefinition* definition_;
  std::span<const TagExpression> argument_tags_;
  PatternMatches included_;
  PatternMatches excluded_;
  // The tests that the patterns match for every argument.
  TestMask always_;
  // The tests that the tag expressions and the exclusions leave.
  TestMask allowed_;
  TestMask candidates_;
};

class Selector {
 public:
  /// The filter must outlive the selector, and the selections that the selector makes.
  explicit Selector(const Filter& filter);

  /// If `has_arguments` is false, a pattern that names an argument matches nothing in this class.
  [[nodiscard]] ClassSelection select(const ClassDefinition& definition, bool has_arguments) const;

 private:
  struct Index {
    explicit Index(const std::vector<Pattern>& patterns);
    [[nodiscard]] PatternMatches match(const ClassDefinition& definition, bool has_arguments) const;

    std::unordered_map<std::string, std::vector<const Pattern*>> by_class;
    std::vector<const Pattern*> with_wildcards;
  };

  const Filter* filter_;
  Index patterns_;
  Index excludes_;
};

}  // namespace argosy::detail
