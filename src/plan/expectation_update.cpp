// The update has two stages. The first removes the lines whose tests all pass now. It goes from the last line to the
// first, because removing a line hands its tests over to the matching line above it. The second stage gives each test
// whose result is still not expected a line of its own: it rewrites the test's line, or else adds one at the end.
//
// A line with a wildcard is never rewritten. It may match tests that did not run, and nothing can list those.
#include "plan/expectation_update.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "plan/expectation_table.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t longest_written_reason = 100;

std::string first_few(const std::set<std::string>& ids) {
  constexpr std::size_t most = 5;
  const std::vector<std::string> named(ids.begin(),
                                       std::next(ids.begin(), static_cast<std::ptrdiff_t>(std::min(most, ids.size()))));
  return join(named, ", ") + (ids.size() > most ? " and " + std::to_string(ids.size() - most) + " more" : "");
}

class ExpectationUpdater {
 public:
  ExpectationUpdater(const ExpectationFile& file, const ObservedResults& results, const Definitions& definitions)
      : file_(&file),
        results_(&results),
        definitions_(&definitions),
        table_(file.expectations),
        lines_(file.expectations.size()) {}

  ExpectationUpdate update() && {
    match_tests();
    find_fully_observed_lines();
    for (std::size_t line = lines_.size(); line-- > 0;) remove_if_all_pass(line);
    for (Test& test : tests_) {
      if (test.kinds != 0) expect(test);
    }
    assemble_lines();
    add_warnings();
    return std::move(update_);
  }

 private:
  struct Test {
    const std::string* id;
    const ObservedResults::Test* observed;
    // It is 0 if the run says nothing about what to expect of the test.
    ResultKinds kinds;
    bool has_declared_failure;
    // The matching lines that have not been removed, in ascending order. The last one decides.
    std::vector<std::size_t> lines;
    bool has_lost_its_line = false;
  };

  struct Line {
    // The tests for which this line decides.
    std::vector<Test*> tests;
    // The number of tests that it matches, and of those among them that only passed.
    std::size_t matched = 0;
    std::size_t passed = 0;
    // True if each test that it could match has a result.
    bool is_fully_observed = false;
    bool is_removed = false;
    std::optional<ResultKinds> new_kinds;
  };

  [[nodiscard]] ResultKinds kinds_of_line(std::size_t line) const { return file_->expectations[line].kinds; }

  // Returns true if the line spells out the whole id of the test.
  [[nodiscard]] bool is_line_of(std::size_t line, const Test& test) const {
    const Pattern& pattern = table_.pattern(line);
    const Subject subject = test.observed->subject.view();
    const auto spells = [](const std::optional<Glob>& glob, std::optional<std::string_view> name) {
      return name ? glob && glob->literal() == *name : !glob;
    };
    return spells(pattern.class_name, subject.class_name) && spells(pattern.test, subject.test) &&
           spells(pattern.argument, subject.argument);
  }

  void match_tests() {
    std::unordered_map<std::string, TestInstance> defined;
    for (const ClassDefinition& definition : definitions_->classes) {
      for (const TestDefinition& test : definition.tests)
        defined.emplace(id_of(definition.subject_of(test)), TestInstance{{}, &definition, &test});
    }
    tests_.reserve(results_->tests.size());
    for (const auto& [id, observed] : results_->tests) {
      const Subject subject = observed.subject.view();
      const std::string id_without_argument = id_of({subject.class_name, subject.test, {}});
      if (subject.argument) tests_with_an_argument_.insert(id_without_argument);
      TestInstance instance = defined[id_without_argument];
      instance.subject = subject;
      tests_.push_back({&id, &observed, results_->not_expectable.contains(id) ? 0 : observed.kinds,
                        declared_known_failure(instance) != nullptr, table_.lines_for(instance)});
      Test& test = tests_.back();
      for (const std::size_t line : test.lines) {
        ++lines_[line].matched;
        if (test.kinds == result_kind::pass) ++lines_[line].passed;
        if (is_line_of(line, test)) lines_[line].is_fully_observed = true;
      }
      if (!test.lines.empty()) lines_[test.lines.back()].tests.push_back(&test);
    }
  }

  [[nodiscard]] bool has_all_results_for(const Pattern& pattern, const ClassDefinition& definition,
                                         const TestDefinition& test) const {
    Subject subject = definition.subject_of(test);
    if (!definition.has_supplier()) return results_->tests.contains(id_of(subject));
    if (results_->has_all_arguments) return tests_with_an_argument_.contains(id_of(subject));
    const std::optional<std::string> argument = pattern.argument ? pattern.argument->literal() : std::nullopt;
    subject.argument = argument;
    return argument && results_->tests.contains(id_of(subject));
  }

  void find_fully_observed_lines() {
    std::unordered_map<std::size_t, bool> has_all_results;
    for (const ClassDefinition& definition : definitions_->classes) {
      for (const TestDefinition& test : definition.tests) {
        for (const std::size_t line : table_.lines_for_any_argument(definition, test)) {
          bool& has_all = has_all_results.try_emplace(line, true).first->second;
          has_all = has_all && has_all_results_for(table_.pattern(line), definition, test);
        }
      }
    }
    for (const auto& [line, has_all] : has_all_results) lines_[line].is_fully_observed = has_all;
  }

  // A line that allows a pass stays, because one pass does not show that a flaky test has been repaired.
  void remove_if_all_pass(std::size_t index) {
    Line& line = lines_[index];
    if ((kinds_of_line(index) & (result_kind::pass | result_kind::skip)) != 0) return;
    if (!line.is_fully_observed || line.matched == 0) return;
    const auto has_passed = [](const Test* test) { return test->kinds == result_kind::pass; };
    if (line.tests.empty() ? line.passed < line.matched : !std::ranges::all_of(line.tests, has_passed)) return;
    line.is_removed = true;
    for (Test* test : line.tests) {
      test->lines.pop_back();
      test->has_lost_its_line = true;
      if (!test->lines.empty()) lines_[test->lines.back()].tests.push_back(test);
    }
  }

  // Returns what the test's lines, or else its options, expect of it.
  [[nodiscard]] ResultKinds expected_of(const Test& test) const {
    if (!test.lines.empty()) return kinds_of_line(test.lines.back());
    return test.has_declared_failure ? result_kind::fail : result_kind::pass;
  }

  // Removes the test's `pass` line if the test does not need that exception any more.
  bool remove_needless_exception(Test& test) {
    if (test.lines.empty()) return false;
    const std::size_t line = test.lines.back();
    if (kinds_of_line(line) != result_kind::pass || !is_line_of(line, test)) return false;
    test.lines.pop_back();
    lines_[line].is_removed = includes(expected_of(test), test.kinds);
    test.lines.push_back(line);
    return lines_[line].is_removed;
  }

  void expect(Test& test) {
    std::erase_if(test.lines, [&](std::size_t line) { return lines_[line].is_removed; });
    const ResultKinds expected = expected_of(test);
    // A run without --expectations also runs the tests that the file skips.
    if (expected == result_kind::skip && !test.has_lost_its_line) return;
    if (remove_needless_exception(test) || includes(expected, test.kinds)) return;
    if (test.lines.empty() && test.kinds == result_kind::pass) {
      stale_declarations_.insert(*test.id);
      return;
    }
    const bool is_flaky = includes(expected, result_kind::pass) && expected != result_kind::pass;
    const ResultKinds kinds = is_flaky ? expected | test.kinds : test.kinds;
    if (!test.lines.empty() && is_line_of(test.lines.back(), test)) {
      lines_[test.lines.back()].new_kinds = kinds;
    } else {
      new_lines_.push_back(
          expectation_line(kinds, *test.id, kinds == result_kind::pass ? "" : test.observed->headline));
    }
  }

  void assemble_lines() {
    std::size_t next = 0;
    for (std::size_t position = 0; position < file_->lines.size(); ++position) {
      const std::string& text = file_->lines[position];
      const Line* line = next < lines_.size() && file_->positions[next] == position ? &lines_[next++] : nullptr;
      if (line != nullptr && line->is_removed) {
        ++update_.removed;
      } else if (line != nullptr && line->new_kinds) {
        ++update_.changed;
        update_.lines.push_back(with_keywords(text, *line->new_kinds));
      } else {
        update_.lines.push_back(text);
      }
    }
    update_.added = new_lines_.size();
    update_.lines.insert(update_.lines.end(), new_lines_.begin(), new_lines_.end());
  }

  void add_warnings() {
    std::vector<std::string>& warnings = update_.warnings;
    if (!results_->not_expectable.empty()) {
      warnings.push_back("--write-expectations wrote no line for failures that cannot be expected: " +
                         first_few(results_->not_expectable));
    }
    if (!stale_declarations_.empty()) {
      warnings.push_back("--write-expectations cannot remove .known_failure() from the tests that pass now: " +
                         first_few(stale_declarations_));
    }
    if (results_->blocked_tests > 0) {
      warnings.push_back("--write-expectations has no result for " + count_of(results_->blocked_tests, "blocked test") +
                         ", so the file may need another update");
    }
  }

  const ExpectationFile* file_;
  const ObservedResults* results_;
  const Definitions* definitions_;
  ExpectationTable table_;
  // Has one element for each expectation of the file.
  std::vector<Line> lines_;
  std::vector<Test> tests_;
  // The ids, without the argument, of the tests that have a result for some argument.
  std::unordered_set<std::string> tests_with_an_argument_;
  std::set<std::string> stale_declarations_;
  std::vector<std::string> new_lines_;
  ExpectationUpdate update_;
};

}  // namespace

void ObservedResults::on_event(const Event& event) {
  if (const auto* start = event.as<RunStarted>()) {
    if (start->shards > 1) has_all_arguments = false;
  } else if (const auto* end = event.as<RunFinished>()) {
    if (end->narrows_arguments) has_all_arguments = false;
  } else if (const auto* hook = event.as<HookFailed>()) {
    not_expectable.insert(hook_id(hook->subject, hook->step));
    // A failure of the run may say that a shard is missing, or that a report is cut off.
    if (hook->subject.class_name.empty()) has_all_arguments = false;
  } else if (const auto* result = event.as<TestFinished>()) {
    const std::string id = id_of(result->subject);
    Test& test = tests[id];
    test.subject = OwnedSubject(result->subject);
    if (!result->blocked_by.empty()) ++blocked_tests;
    const std::span<const Failure> failures = result->failures;
    const bool has_passed = result->status == Status::passed || result->status == Status::flaky ||
                            (failures.size() == 1 && is_unexpected_pass(failures.front()));
    if (has_passed) test.kinds |= result_kind::pass;
    const std::optional<ResultKinds> kinds = kinds_of(failures);
    if (!kinds && !has_passed) not_expectable.insert(id);
    if (!kinds || failures.empty()) return;
    test.kinds |= *kinds;
    if (test.headline.empty()) test.headline = shorten(first_line(failures.front().message), longest_written_reason);
  }
}

ExpectationUpdate update_expectations(const ExpectationFile& file, const ObservedResults& results,
                                      const Definitions& definitions) {
  return ExpectationUpdater(file, results, definitions).update();
}

}  // namespace argosy::detail
