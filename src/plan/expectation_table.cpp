#include "plan/expectation_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "plan/pattern_tracker.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

std::string spelled_name(const std::optional<Glob>& glob) { return glob ? glob->literal().value_or("") : ""; }

// Returns the keys under which a line for this name can be. Besides the name itself, a pattern can give the part before
// a row or the name of a nested class, which are the beginnings that end before `[` or `.`.
std::vector<std::string> keys_for(std::string_view name) {
  std::vector<std::string> keys{""};
  for (std::size_t size = 1; size <= name.size(); ++size) {
    if (size == name.size() || name[size] == '[' || name[size] == '.') keys.emplace_back(name.substr(0, size));
  }
  return keys;
}

}  // namespace

const KnownFailure* declared_known_failure(const TestInstance& instance) {
  const KnownFailure* last = nullptr;
  if (instance.test == nullptr) return last;
  for (const KnownFailure& known : instance.test->options.known_failures) {
    if (Glob(known.arguments).matches(instance.subject.argument.value_or(""))) last = &known;
  }
  return last;
}

ExpectationTable::ExpectationTable(std::span<const TestExpectation> lines)
    : lines_(lines), matches_an_argument_(lines.size()) {
  patterns_.reserve(lines.size());
  for (const TestExpectation& line : lines) {
    const Pattern& pattern = patterns_.emplace_back(line.pattern);
    by_class_[spelled_name(pattern.class_name)][spelled_name(pattern.test)][spelled_name(pattern.argument)].push_back(
        patterns_.size() - 1);
  }
}

std::vector<const ExpectationTable::ByArgument*> ExpectationTable::candidates_for(const Subject& subject) const {
  std::vector<const ByArgument*> candidates;
  for (const std::string& class_key : keys_for(subject.class_name)) {
    const auto by_test = by_class_.find(class_key);
    if (by_test == by_class_.end()) continue;
    for (const std::string& test_key : keys_for(subject.test.value_or(""))) {
      if (const auto found = by_test->second.find(test_key); found != by_test->second.end())
        candidates.push_back(&found->second);
    }
  }
  return candidates;
}

bool ExpectationTable::matches_without_argument(std::size_t line, const TestInstance& instance) const {
  const Pattern& pattern = patterns_[line];
  const Subject& subject = instance.subject;
  if (instance.test != nullptr) return pattern.selects(*instance.test_class, *instance.test);
  return pattern.class_name.matches(subject.class_name) &&
         (!pattern.test || (subject.test && pattern.test->matches(*subject.test)));
}

std::vector<std::size_t> ExpectationTable::lines_for(const TestInstance& instance) const {
  const std::optional<std::string_view> argument = instance.subject.argument;
  std::vector<std::size_t> lines;
  const auto add_matches = [&](const ByArgument& by_argument, std::string_view key) {
    const auto found = by_argument.find(std::string(key));
    if (found == by_argument.end()) return;
    for (const std::size_t line : found->second) {
      const std::optional<Glob>& glob = patterns_[line].argument;
      if ((!glob || (argument && glob->matches(*argument))) && matches_without_argument(line, instance))
        lines.push_back(line);
    }
  };
  for (const ByArgument* by_argument : candidates_for(instance.subject)) {
    add_matches(*by_argument, "");
    if (argument && !argument->empty()) add_matches(*by_argument, *argument);
  }
  std::ranges::sort(lines);
  return lines;
}

std::vector<std::size_t> ExpectationTable::lines_for_any_argument(const ClassDefinition& definition,
                                                                  const TestDefinition& test) const {
  const TestInstance instance{definition.subject_of(test), &definition, &test};
  std::vector<std::size_t> lines;
  for (const ByArgument* by_argument : candidates_for(instance.subject)) {
    for (const auto& [key, candidates] : *by_argument) {
      std::ranges::copy_if(candidates, std::back_inserter(lines), [&](std::size_t line) {
        return (definition.has_supplier() || !patterns_[line].argument) && matches_without_argument(line, instance);
      });
    }
  }
  std::ranges::sort(lines);
  return lines;
}

std::optional<ExpectedResult> ExpectationTable::find(const TestInstance& instance) const {
  if (const std::vector<std::size_t> lines = empty() ? std::vector<std::size_t>() : lines_for(instance);
      !lines.empty()) {
    const TestExpectation& line = lines_[lines.back()];
    if (line.kinds == result_kind::pass) return std::nullopt;
    return ExpectedResult{
        line.kinds, line.why.empty() ? "listed at " + line.origin : line.why,
        fmt::format("the line {} at {}", in_quotes(keywords_of(line.kinds) + " " + line.pattern), line.origin),
        line.pattern != id_of(instance.subject)};
  }
  const KnownFailure* known = declared_known_failure(instance);
  if (known == nullptr) return std::nullopt;
  return ExpectedResult{
      result_kind::fail, escape_invalid_utf8(known->why),
      fmt::format(".known_failure({}) at {}", in_quotes(known->arguments), place_text(instance.test->body.where))};
}

bool ExpectationTable::may_end_process(const ClassDefinition& definition) const {
  const auto may_end = [&](std::size_t line) { return lines_[line].may_end_process(); };
  return !empty() && std::ranges::any_of(definition.tests, [&](const TestDefinition& test) {
    return std::ranges::any_of(lines_for_any_argument(definition, test), may_end);
  });
}

void ExpectationTable::note_arguments(const ClassDefinition& definition,
                                      const std::vector<SuppliedArgument>& arguments) {
  if (empty() || !classes_with_known_arguments_.insert(&definition).second) return;
  std::set<std::size_t> lines;
  for (const TestDefinition& test : definition.tests) {
    for (const std::size_t line : lines_for_any_argument(definition, test)) lines.insert(line);
  }
  if (lines.empty()) return;
  std::unordered_set<std::string_view> names;
  for (const SuppliedArgument& argument : arguments) names.insert(argument.name);
  for (const std::size_t line : lines) {
    const std::optional<Glob>& glob = patterns_[line].argument;
    if (!glob || matches_an_argument_[line]) continue;
    const std::optional<std::string> name = glob->literal();
    matches_an_argument_[line] =
        name ? names.contains(*name)
             : std::ranges::any_of(names, [&](std::string_view other) { return glob->matches(other); });
  }
}

std::vector<std::string> ExpectationTable::describe_time_outs_without_limit(const Definitions& definitions) const {
  std::map<std::size_t, bool> has_limit;
  for (const ClassDefinition& definition : empty() ? std::span<const ClassDefinition>() : definitions.classes) {
    for (const TestDefinition& test : definition.tests) {
      for (const std::size_t line : lines_for_any_argument(definition, test)) {
        if (includes(lines_[line].kinds, result_kind::timeout))
          has_limit[line] |= test.options.timeout || definition.options.timeout;
      }
    }
  }
  std::vector<std::string> warnings;
  for (const auto& [line, is_limited] : has_limit) {
    if (!is_limited)
      warnings.push_back(
          fmt::format("{}: {} is expected to time out, but has no time limit: give it one, or use --timeout",
                      lines_[line].origin, in_quotes(lines_[line].pattern)));
  }
  return warnings;
}

std::vector<std::string> ExpectationTable::describe_unused(const Definitions& definitions) const {
  std::vector<std::string> warnings;
  if (empty()) return warnings;
  std::vector<bool> may_match = matches_an_argument_;
  std::vector<bool> matches_a_test(lines_.size());
  for (const ClassDefinition& definition : definitions.classes) {
    for (const TestDefinition& test : definition.tests) {
      for (const std::size_t line : lines_for_any_argument(definition, test)) {
        matches_a_test[line] = true;
        if (!patterns_[line].argument || !classes_with_known_arguments_.contains(&definition)) may_match[line] = true;
      }
    }
  }
  for (std::size_t line = 0; line < lines_.size(); ++line) {
    if (may_match[line]) continue;
    const bool names_a_test = matches_a_test[line] || warnings.size() >= most_searches_for_an_id;
    warnings.push_back(fmt::format("{}: {} matches no test{}", lines_[line].origin, in_quotes(lines_[line].pattern),
                                   names_a_test ? "" : nearest_id_text(patterns_[line], definitions)));
  }
  return warnings;
}

}  // namespace argosy::detail
