// Finds what is expected of a test, from the lines of the expectations file and the test's `.known_failure()` options.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "context/arguments.hpp"
#include "plan/expectation.hpp"
#include "plan/pattern.hpp"
#include "registry/definitions.hpp"

namespace argosy::detail {

/// A test for one argument. The definitions are null for a test of another program, whose report is being merged.
struct TestInstance {
  Subject subject;
  const ClassDefinition* test_class = nullptr;
  const TestDefinition* test = nullptr;
};

/// Returns the last `.known_failure()` of the test that fits its argument, or null.
const KnownFailure* declared_known_failure(const TestInstance& instance);

/// Lines are identified by their indices in the list of expectations. The lines are indexed by the names that they
/// spell out, so a lookup compares a test only with the lines that have its names or a wildcard in their place.
///
/// Any thread may call the const members, except describe_unused().
class ExpectationTable {
 public:
  /// The lines must outlive the table.
  explicit ExpectationTable(std::span<const TestExpectation> lines);
  /// Returns a warning for each `timeout` line none of whose tests declares a time limit.
  [[nodiscard]] std::vector<std::string> describe_time_outs_without_limit(const Definitions& definitions) const;

  [[nodiscard]] bool empty() const { return lines_.empty(); }
  [[nodiscard]] const Pattern& pattern(std::size_t line) const { return patterns_[line]; }

  /// Returns what is expected of the test, or no value if it is simply expected to pass. The last matching line
  /// decides. A `.known_failure()` counts only if no line matches.
  [[nodiscard]] std::optional<ExpectedResult> find(const TestInstance& instance) const;
  /// Returns the lines that match the test, in ascending order.
  [[nodiscard]] std::vector<std::size_t> lines_for(const TestInstance& instance) const;
  /// Returns the lines that could match the test for some argument, in ascending order.
  [[nodiscard]] std::vector<std::size_t> lines_for_any_argument(const ClassDefinition& definition,
                                                                const TestDefinition& test) const;
  /// Returns true if a line expects a test of the class to crash or to time out.
  [[nodiscard]] bool may_end_process(const ClassDefinition& definition) const;

  /// Takes note of all arguments that the class's supplier has returned. The caller must hold the event bus.
  void note_arguments(const ClassDefinition& definition, const std::vector<SuppliedArgument>& arguments);
  /// Returns a warning for each line that is certain to match no test. That is not certain for a line that names an
  /// argument, as long as the arguments of a class that it matches are not known. The caller must hold the event bus.
  [[nodiscard]] std::vector<std::string> describe_unused(const Definitions& definitions) const;

 private:
  // Maps a name that a segment spells out to the entry for it. Segments with a wildcard are under the empty name.
  template <class Entry>
  using ByName = std::unordered_map<std::string, Entry>;
  using ByArgument = ByName<std::vector<std::size_t>>;

  [[nodiscard]] std::vector<const ByArgument*> candidates_for(const Subject& subject) const;
  [[nodiscard]] bool matches_without_argument(std::size_t line, const TestInstance& instance) const;

  std::span<const TestExpectation> lines_;
  std::vector<Pattern> patterns_;
  ByName<ByName<ByArgument>> by_class_;
  std::unordered_set<const ClassDefinition*> classes_with_known_arguments_;
  // For each line, whether its last segment matches one of the known arguments of a class that the line matches.
  std::vector<bool> matches_an_argument_;
};

}  // namespace argosy::detail
