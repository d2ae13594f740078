#include "plan/selection.hpp"

#include <algorithm>

namespace argosy::detail {
namespace {

void set_all(TestMask& mask, const PatternMatches::Match& match, bool value) {
  for (const std::size_t test : match.tests) mask[test] = value;
}

std::vector<std::size_t> tests_matching(const Pattern& pattern, const ClassDefinition& definition) {
  std::vector<std::size_t> tests;
  if (definition.is_case && pattern.test) return tests;
  for (std::size_t test = 0; test < definition.tests.size(); ++test) {
    if (!pattern.test || pattern.test->matches(definition.tests[test].name)) tests.push_back(test);
  }
  return tests;
}

}  // namespace

void add_with_prerequisites(const ClassDefinition& definition, std::size_t test, TestMask& mask) {
  if (mask[test]) return;
  mask[test] = true;
  for (const std::size_t prerequisite : definition.tests[test].prerequisites)
    add_with_prerequisites(definition, prerequisite, mask);
}

bool Filter::chooses(const Subject& test, const std::vector<std::string>& tags_of_test) const {
  const auto admits = [&](const Pattern& pattern) { return pattern.admits(test); };
  const auto rules_out = [&](const Pattern& pattern) {
    return pattern.admits(test) && (test.argument || !pattern.argument) && (test.test || !pattern.test);
  };
  return (patterns.empty() || std::any_of(patterns.begin(), patterns.end(), admits)) &&
         std::none_of(excludes.begin(), excludes.end(), rules_out) &&
         std::all_of(tags.begin(), tags.end(),
                     [&](const TagExpression& expression) { return expression.matches(tags_of_test); });
}

void PatternMatches::add(Match match) {
  const std::optional<Glob>& argument = match.pattern->argument;
  if (!argument) return unconditional_.push_back(std::move(match));
  const std::optional<std::string> name = argument->literal();
  (name ? by_argument_[*name] : with_wildcards_).push_back(conditional_.size());
  conditional_.push_back(std::move(match));
}

std::vector<const PatternMatches::Match*> PatternMatches::taking(const std::string& argument) const {
  std::vector<const Match*> matches;
  if (const auto named = by_argument_.find(argument); named != by_argument_.end()) {
    for (const std::size_t position : named->second) matches.push_back(&conditional_[position]);
  }
  for (const std::size_t position : with_wildcards_) {
    const std::optional<Glob>& glob = conditional_[position].pattern->argument;
    if (glob && glob->matches(argument)) matches.push_back(&conditional_[position]);
  }
  return matches;
}

ClassSelection::ClassSelection(const ClassDefinition& definition, const Filter& filter, PatternMatches included,
                               PatternMatches excluded)
    : definition_(&definition),
      included_(std::move(included)),
      excluded_(std::move(excluded)),
      always_(definition.tests.size(), filter.patterns.empty()) {
  for (const TestDefinition& test : definition.tests) {
    allowed_.push_back(std::all_of(filter.tags.begin(), filter.tags.end(), [&](const TagExpression& expression) {
      return expression.matches(test.options.tags);
    }));
  }
  for (const PatternMatches::Match& match : excluded_.unconditional()) set_all(allowed_, match, false);
  for (const PatternMatches::Match& match : included_.unconditional()) set_all(always_, match, true);
  TestMask possible = always_;
  for (const PatternMatches::Match& match : included_.conditional()) set_all(possible, match, true);
  candidates_ = complete(std::move(possible));
}

TestMask ClassSelection::tests_for(const std::string& argument) const {
  TestMask chosen = always_;
  for (const PatternMatches::Match* match : included_.taking(argument)) set_all(chosen, *match, true);
  for (const PatternMatches::Match* match : excluded_.taking(argument)) set_all(chosen, *match, false);
  return complete(std::move(chosen));
}

bool ClassSelection::selects(const std::string& argument) const {
  if (!depends_on_argument()) return true;
  const TestMask tests = tests_for(argument);
  return std::find(tests.begin(), tests.end(), true) != tests.end();
}

TestMask ClassSelection::complete(TestMask chosen) const {
  std::vector<std::size_t> unvisited;
  for (std::size_t test = 0; test < chosen.size(); ++test) {
    chosen[test] = chosen[test] && allowed_[test];
    if (chosen[test]) unvisited.push_back(test);
  }
  while (!unvisited.empty()) {
    const TestDefinition& test = definition_->tests[unvisited.back()];
    unvisited.pop_back();
    for (const std::size_t prerequisite : test.prerequisites) {
      if (!chosen[prerequisite]) unvisited.push_back(prerequisite);
      chosen[prerequisite] = true;
    }
  }
  return chosen;
}

Selector::Selector(const Filter& filter) : filter_(&filter), patterns_(filter.patterns), excludes_(filter.excludes) {}

ClassSelection Selector::select(const ClassDefinition& definition, bool has_arguments) const {
  return {definition, *filter_, patterns_.match(definition, has_arguments), excludes_.match(definition, has_arguments)};
}

Selector::Index::Index(const std::vector<Pattern>& patterns) {
  for (const Pattern& pattern : patterns) {
    const std::optional<std::string> name = pattern.class_name.literal();
    (name ? by_class[*name] : with_wildcards).push_back(&pattern);
  }
}

PatternMatches Selector::Index::match(const ClassDefinition& definition, bool has_arguments) const {
  PatternMatches matches;
  const auto consider = [&](const Pattern* pattern) {
    if ((pattern->argument && !has_arguments) || !pattern->class_name.matches(definition.name)) return;
    std::vector<std::size_t> tests = tests_matching(*pattern, definition);
    if (!tests.empty()) matches.add({pattern, std::move(tests)});
  };
  if (const auto named = by_class.find(definition.name); named != by_class.end()) {
    std::for_each(named->second.begin(), named->second.end(), consider);
  }
  std::for_each(with_wildcards.begin(), with_wildcards.end(), consider);
  return matches;
}

}  // namespace argosy::detail
