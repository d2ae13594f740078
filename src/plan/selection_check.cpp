#include "plan/selection_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "plan/pattern_tracker.hpp"
#include "text/nearest.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// How far each pattern of a filter gets.
struct PatternUse {
  // It matches a test, whatever the tags and the exclusions say.
  std::set<const Pattern*> matching;
  // It matches a test in a class that is going to run, so the class's supplier will check its argument.
  std::set<const Pattern*> in_running_class;
  // One of the tests that it matches is going to run.
  std::set<const Pattern*> selecting;
};

PatternUse use_of_patterns(const Filter& filter, const Definitions& definitions, bool runs_disabled) {
  PatternUse use;
  const Selector selector(filter);
  for (const ClassDefinition& definition : definitions.classes) {
    const bool has_arguments = definition.has_supplier() && (runs_disabled || !definition.options.disabled);
    const ClassSelection selection = selector.select(definition, has_arguments);
    const TestMask& candidates = selection.candidates();
    const bool class_runs = std::find(candidates.begin(), candidates.end(), true) != candidates.end();
    for (const auto* matches : {&selection.included().unconditional(), &selection.included().conditional()}) {
      for (const PatternMatches::Match& match : *matches) {
        use.matching.insert(match.pattern);
        if (class_runs) use.in_running_class.insert(match.pattern);
        if (std::ranges::any_of(match.tests, [&](std::size_t test) { return candidates[test]; }))
          use.selecting.insert(match.pattern);
      }
    }
  }
  return use;
}

// The tags of arguments are unknown until the suppliers have run, but a tag in a `.needs()` must be one.
bool is_needed(const Definitions& definitions, const std::string& tag) {
  for (const ClassDefinition& definition : definitions.classes) {
    for (const TestDefinition& test : definition.tests) {
      for (const Need& need : test.options.needs) {
        const std::vector<std::string> tags = need.expression.tags();
        if (std::ranges::find(tags, tag) != tags.end()) return true;
      }
    }
  }
  return false;
}

// Returns "the tag 'x'; the nearest is 'y'" for each tag of the filter that no test has.
std::vector<std::string> describe_unknown_tags(const Filter& filter, const Definitions& definitions) {
  std::vector<std::string> texts;
  if (filter.tags.empty()) return texts;
  std::set<std::string> known;
  for (const ClassDefinition& definition : definitions.classes) {
    for (const TestDefinition& test : definition.tests)
      known.insert(test.options.tags.begin(), test.options.tags.end());
  }
  std::set<std::string> seen;
  for (const TagExpression& expression : filter.tags) {
    for (const std::string& tag : expression.tags()) {
      if (known.contains(tag) || !seen.insert(tag).second) continue;
      texts.push_back("the tag " + in_quotes(tag) + nearest_tag_text(tag, known) +
                      (is_needed(definitions, tag) ? "; for a tag of arguments, use --argument-tag" : ""));
    }
  }
  return texts;
}

void check_patterns(const Filter& filter, const Definitions& definitions, const RunOptions& options,
                    SelectionProblems& problems) {
  const PatternUse use = use_of_patterns(filter, definitions, options.run_disabled);
  std::vector<const Pattern*> idle;
  for (const Pattern& pattern : filter.patterns) {
    if (!use.matching.contains(&pattern)) {
      idle.push_back(&pattern);
    } else if (!use.selecting.contains(&pattern)) {
      const std::string text = std::string(filter.argument_tags.empty() ? "--tag" : "--tag, --argument-tag") +
                               " or --exclude removes every test that " + in_quotes(pattern.text) + " matches";
      if (pattern.argument && !use.in_running_class.contains(&pattern)) {
        problems.errors.push_back(text + ", so no supplier runs that could tell whether its argument exists");
      } else {
        problems.warnings.push_back(text);
      }
    }
  }
  for (std::string& error : describe_idle_patterns(idle, definitions)) problems.errors.push_back(std::move(error));
}

void check_exclusions(const Filter& filter, const Definitions& definitions, SelectionProblems& problems) {
  const Filter as_patterns{filter.excludes, {}, {}};
  const PatternUse use = use_of_patterns(as_patterns, definitions, true);
  for (const Pattern& pattern : as_patterns.patterns) {
    if (!use.matching.contains(&pattern))
      problems.warnings.push_back("--exclude " + in_quotes(pattern.text) + " matches no test");
  }
}

}  // namespace

SelectionProblems check_selection(const Filter& filter, const Definitions& definitions, const RunOptions& options) {
  SelectionProblems problems;
  if (!filter.patterns.empty()) check_patterns(filter, definitions, options, problems);
  if (!filter.excludes.empty()) check_exclusions(filter, definitions, problems);
  for (const std::string& tag : describe_unknown_tags(filter, definitions))
    problems.warnings.push_back("no test has " + tag);
  return problems;
}

std::string nearest_tag_text(const std::string& tag, const std::set<std::string>& known) {
  Nearest nearest(tag);
  for (const std::string& other : known) nearest.consider(other);
  return known.empty() ? "" : "; the nearest is " + in_quotes(nearest.best());
}

std::string describe_empty_selection(const Filter& filter, const Definitions& definitions) {
  const std::vector<std::string> tags = describe_unknown_tags(filter, definitions);
  if (tags.empty() && !filter.argument_tags.empty())
    return "no test is selected: the patterns, --tag, --argument-tag and --exclude leave none";
  return tags.empty() ? "no test is selected: the patterns, --tag and --exclude leave none"
                      : "no test is selected: none has " + tags.front();
}

}  // namespace argosy::detail
