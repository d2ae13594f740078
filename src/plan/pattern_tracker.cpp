#include "plan/pattern_tracker.hpp"

#include <fmt/format.h>

#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

std::string suggestion_of(const Nearest& nearest) {
  return nearest.best().empty() ? "" : fmt::format("; the nearest id is '{}'", nearest.best());
}

std::string describe(const Pattern& pattern, const std::string& suggestion) {
  return fmt::format("no test matches '{}'{}", escape_for_one_line(shorten(pattern.text, 1000)), suggestion);
}

}  // namespace

std::string nearest_id_text(const Pattern& pattern, const Definitions& definitions) {
  // Other frameworks write Class.test or Class::test, so those forms are compared as if they had a slash.
  const bool has_slash = pattern.text.find('/') != std::string::npos;
  const std::string text = has_slash ? pattern.text : replace_all(replace_all(pattern.text, "::", "/"), ".", "/");
  const std::vector<std::string_view> segments = split_segments(text);
  Nearest nearest(segments.size() == 1 ? pattern.text : fmt::format("{}/{}", segments[0], segments[1]));
  for (const ClassDefinition& definition : definitions.classes) {
    const std::string class_name = escape_name(definition.name);
    nearest.consider(replace_all(replace_all(class_name, "::", "/"), ".", "/"), class_name);
    // A single word may be a test's name without its class. A class wildcard that matches must not count as a
    // difference.
    const auto consider = [&](std::string_view spelling, const std::string& name) {
      std::string compared = escape_name(spelling);
      if (segments.size() > 1) {
        compared = fmt::format("{}/{}", pattern.class_name.matches(definition.name) ? segments[0] : class_name,
                               segments[1] == "*" ? "*" : compared);
      }
      nearest.consider(compared, definition.is_case ? escape_name(name) : id_of({definition.name, name, {}}));
    };
    for (const TestDefinition& test : definition.tests) consider(test.name, test.name);
    // The user may have left out the row, or the nested classes around a name.
    for (const auto& [name, tests] : definition.tests_by_name) {
      consider(name, name);
      const std::size_t dot = name.rfind('.', name.find('['));
      if (dot != std::string::npos) consider(std::string_view(name).substr(dot + 1), name);
    }
  }
  return suggestion_of(nearest);
}

std::vector<std::string> describe_idle_patterns(const std::vector<const Pattern*>& patterns,
                                                const Definitions& definitions) {
  std::vector<std::string> lines;
  lines.reserve(patterns.size());
  for (const Pattern* pattern : patterns)
    lines.push_back(
        describe(*pattern, lines.size() < most_searches_for_an_id ? nearest_id_text(*pattern, definitions) : ""));
  return lines;
}

void PatternTracker::note_arguments(const ClassPlan& plan, std::span<const SuppliedArgument> arguments) {
  const PatternMatches& included = plan.selection.included();
  if (included.conditional().empty()) return;
  const std::lock_guard lock(mutex_);
  for (const SuppliedArgument& argument : arguments) {
    for (const PatternMatches::Match* match : included.taking(argument.name)) used_.insert(match->pattern);
  }
  std::size_t searches = 0;
  for (const PatternMatches::Match& match : included.conditional()) {
    if (used_.contains(match.pattern)) continue;
    Nearest& nearest = unused_.try_emplace(match.pattern, split_segments(match.pattern->text).back()).first->second;
    if (searches++ >= most_searches_for_an_id) continue;
    Subject subject = plan.definition->subject_of(plan.definition->tests[match.tests.front()]);
    for (const SuppliedArgument& argument : arguments) {
      subject.argument = argument.name;
      nearest.consider(escape_name(argument.name), id_of(subject));
    }
  }
}

void PatternTracker::note_unknown_arguments(const ClassPlan& plan) {
  const std::vector<PatternMatches::Match>& matches = plan.selection.included().conditional();
  if (matches.empty()) return;
  const std::lock_guard lock(mutex_);
  for (const PatternMatches::Match& match : matches) used_.insert(match.pattern);
}

std::vector<std::string> PatternTracker::describe_idle() {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> lines;
  for (const auto& [pattern, nearest] : unused_) {
    if (!used_.contains(pattern)) lines.push_back(describe(*pattern, suggestion_of(nearest)));
  }
  return lines;
}

}  // namespace argosy::detail
