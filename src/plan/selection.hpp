// Which tests the patterns and tag expressions choose.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "plan/pattern.hpp"
#include "plan/tag_expression.hpp"
#include "registry/definitions.hpp"

namespace argosy::detail {

struct Filter {
  /// None means all tests.
  std::vector<Pattern> patterns;
  std::vector<Pattern> excludes;
  /// A test must suit all of them.
  std::vector<TagExpression> tags;

  /// For a selected test: whether that is for its own sake, and not only for one that depends on it.
  [[nodiscard]] bool chooses(const Subject& test, const std::vector<std::string>& tags_of_test) const;
};

/// One flag for each of a class's tests.
using TestMask = std::vector<bool>;

/// Marks the test and all that it depends on.
void add_with_prerequisites(const ClassDefinition& definition, std::size_t test, TestMask& mask);

/// The patterns of one list that match some test of one class.
class PatternMatches {
 public:
  struct Match {
    const Pattern* pattern;
    std::vector<std::size_t> tests;
  };

  void add(Match match);

  /// Those that take any argument.
  [[nodiscard]] const std::vector<Match>& unconditional() const { return unconditional_; }
  /// Those that take only some.
  [[nodiscard]] const std::vector<Match>& conditional() const { return conditional_; }
  /// Those of conditional() that take this one.
  [[nodiscard]] std::vector<const Match*> taking(const std::string& argument) const;

 private:
  std::vector<Match> unconditional_;
  std::vector<Match> conditional_;
  // Positions in conditional_. Whole ids are looked up, so that many of them cost no more than a few.
  std::unordered_map<std::string, std::vector<std::size_t>> by_argument_;
  std::vector<std::size_t> with_wildcards_;
};

/// The selection within one class. Each mask includes what its tests depend on.
class ClassSelection {
 public:
  ClassSelection(const ClassDefinition& definition, const Filter& filter, PatternMatches included,
                 PatternMatches excluded);

  /// The tests that some argument could have.
  [[nodiscard]] const TestMask& candidates() const { return candidates_; }
  [[nodiscard]] bool depends_on_argument() const {
    return !included_.conditional().empty() || !excluded_.conditional().empty();
  }
  [[nodiscard]] TestMask tests_for(const std::string& argument) const;
  /// Whether the argument has any test.
  [[nodiscard]] bool selects(const std::string& argument) const;
  [[nodiscard]] const PatternMatches& included() const { return included_; }

 private:
  [[nodiscard]] TestMask complete(TestMask chosen) const;

  const ClassDefinition* definition_;
  PatternMatches included_;
  PatternMatches excluded_;
  TestMask always_;
  TestMask allowed_;
  TestMask candidates_;
};

class Selector {
 public:
  /// The filter must outlive it, and the selections that it makes.
  explicit Selector(const Filter& filter);

  /// Without `has_arguments`, a pattern that asks for an argument matches nothing.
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
