#include "plan/pattern_tracker.hpp"

#include <fmt/format.h>

#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// Searching for the nearest id reads every id, so only the first few patterns get a suggestion.
constexpr std::size_t max_searches = 8;

std::string describe(const Pattern& pattern, const Nearest& nearest) {
  return fmt::format("no test matches '{}'{}", escape_for_one_line(shorten(pattern.text, 1000)),
                     nearest.best().empty() ? "" : fmt::format("; the nearest id is '{}'", nearest.best()));
}

}  // namespace

std::vector<std::string> describe_idle_patterns(const std::vector<const Pattern*>& patterns,
                                                const Definitions& definitions) {
  std::vector<std::string> lines;
  for (const Pattern* pattern : patterns) {
    // Other frameworks write Class.test or Class::test, so those forms are compared as if they had a slash.
    const bool has_slash = pattern->text.find('/') != std::string::npos;
    const std::string text = has_slash ? pattern->text : replace_all(replace_all(pattern->text, "::", "/"), ".", "/");
    const std::vector<std::string_view> segments = split_segments(text);
    const std::string wanted = segments.size() == 1 ? pattern->text : fmt::format("{}/{}", segments[0], segments[1]);
    Nearest nearest(wanted);
    for (const ClassDefinition& definition :
         lines.size() < max_searches ? std::span(definitions.classes) : std::span<const ClassDefinition>()) {
      const std::string class_name = escape_name(definition.name);
      nearest.consider(replace_all(replace_all(class_name, "::", "/"), ".", "/"), class_name);
      for (const TestDefinition& test : definition.tests) {
        // A single word may be a test's name without its class. A class wildcard that matches must not count as a
        // difference.
        std::string compared = escape_name(test.name);
        if (segments.size() > 1) {
          compared = fmt::format("{}/{}", pattern->class_name.matches(definition.name) ? segments[0] : class_name,
                                 segments[1] == "*" ? "*" : compared);
        }
        nearest.consider(compared, id_of(definition.subject_of(test)));
      }
    }
    lines.push_back(describe(*pattern, nearest));
  }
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
    if (searches++ >= max_searches) continue;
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
    if (!used_.contains(pattern)) lines.push_back(describe(*pattern, nearest));
  }
  return lines;
}

}  // namespace argosy::detail
