#include "plan/selection.hpp"

#include <algorithm>

namespace argosy::detail {
namespace {

bool all_match(std::span<const TagExpression> expressions, const std::vector<std::string>& tags) {
  return std::ranges::all_of(expressions, [&](const TagExpression& expression) { return expression.matches(tags); });
}

void set_all(TestMask& mask, const PatternMatches::Match& match, bool value) {
  for (const std::size_t test : match.tests) mask[test] = value;
}

std::vector<std::size_t> tests_matching(const Pattern& pattern, const ClassDefinition& definition) {
  std::vector<std::size_t> tests;
  // A rerun may have thousands of whole ids, which must not each be compared with each row.
  if (const auto name = pattern.test && !pattern.nested_class ? pattern.test->literal() : std::nullopt)
    return definition.is_case ? tests : definition.tests_named(*name);
  for (std::size_t test = 0; test < definition.tests.size(); ++test) {
    if (pattern.selects(definition, definition.tests[test])) tests.push_back(test);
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

bool Filter::chooses(const ClassDefinition& definition, const TestDefinition& test,
                     std::optional<std::string_view> argument) const {
  const auto matches = [&](const Pattern& pattern, bool if_argument_is_unknown) {
    const Glob* glob = pattern.argument_for(definition);
    return pattern.selects(definition, test) &&
           (glob == nullptr || (argument ? glob->matches(*argument) : if_argument_is_unknown));
  };
  const auto admits = [&](const Pattern& pattern) { return matches(pattern, true); };
  const auto rules_out = [&](const Pattern& pattern) { return matches(pattern, false); };
  return (patterns.empty() || std::any_of(patterns.begin(), patterns.end(), admits)) &&
         std::none_of(excludes.begin(), excludes.end(), rules_out) && all_match(tags, test.options.tags);
}

void PatternMatches::add(Match match) {
  if (match.argument == nullptr) return unconditional_.push_back(std::move(match));
  const std::optional<std::string> name = match.argument->literal();
  (name ? by_argument_[*name] : with_wildcards_).push_back(conditional_.size());
  conditional_.push_back(std::move(match));
}

std::vector<const PatternMatches::Match*> PatternMatches::taking(const std::string& argument) const {
  std::vector<const Match*> matches;
  if (const auto named = by_argument_.find(argument); named != by_argument_.end()) {
    for (const std::size_t position : named->second) matches.push_back(&conditional_[position]);
  }
  for (const std::size_t position : with_wildcards_) {
    if (conditional_[position].argument->matches(argument)) matches.push_back(&conditional_[position]);
  }
  return matches;
}

ClassSelection::ClassSelection(const ClassDefinition& definition, const Filter& filter, PatternMatches included,
                               PatternMatches excluded, bool has_arguments)
    : definition_(&definition),
      argument_tags_(filter.argument_tags),
      included_(std::move(included)),
      excluded_(std::move(excluded)),
      always_(definition.tests.size(), filter.patterns.empty()) {
  const bool may_have_argument = has_arguments || all_match(argument_tags_, {});
  for (const TestDefinition& test : definition.tests)
    allowed_.push_back(may_have_argument && all_match(filter.tags, test.options.tags));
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

bool ClassSelection::selects(const SuppliedArgument& argument) const {
  return all_match(argument_tags_, argument.tags) && selects(argument.name);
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
  return {definition, *filter_, patterns_.match(definition, has_arguments), excludes_.match(definition, has_arguments),
          has_arguments};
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
    const Glob* argument = pattern->argument_for(definition);
    if ((argument != nullptr && !has_arguments) || !pattern->selects(definition)) return;
    std::vector<std::size_t> tests = tests_matching(*pattern, definition);
    if (!tests.empty()) matches.add({pattern, std::move(tests), argument});
  };
  const auto consider_named = [&](const std::string& name) {
    if (const auto named = by_class.find(name); named != by_class.end()) std::ranges::for_each(named->second, consider);
  };
  consider_named(definition.name);
  if (definition.is_case) std::ranges::for_each(definition.tests.front().group_names, consider_named);
  std::for_each(with_wildcards.begin(), with_wildcards.end(), consider);
  return matches;
}

}  // namespace argosy::detail
