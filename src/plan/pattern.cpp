#include "plan/pattern.hpp"

#include <argosy/error.hpp>

#include <algorithm>

#include "events/events.hpp"

namespace argosy::detail {

Pattern::Pattern(std::string_view source) : text(source) {
  if (source.empty()) throw Error("it is empty");
  const std::vector<std::string_view> segments = split_segments(source);
  if (segments.size() > 3) throw Error("an id has at most three segments; write \\/ for a slash inside a name");
  const auto narrowing = [&](std::size_t position) -> std::optional<Glob> {
    if (position >= segments.size()) return std::nullopt;
    Glob glob(segments[position]);
    if (glob.matches_everything()) return std::nullopt;
    return glob;
  };
  if (!is_hook_name(segments[0])) class_name = Glob(segments[0]);
  if (segments.size() > 1 && !is_hook_name(segments[1])) test = narrowing(1);
  if (const auto nested = test ? nested_class_of_hook(segments[1]) : std::nullopt; nested && !nested->ends_with('\\'))
    nested_class = Glob(*nested);
  argument = narrowing(2);
  names_agreement = argument && segments[2] == agreement_name;
}

bool Pattern::selects(const ClassDefinition& definition) const {
  if (class_name.matches(definition.name)) return true;
  return definition.is_case && std::ranges::any_of(definition.tests.front().group_names,
                                                   [&](const std::string& name) { return class_name.matches(name); });
}

bool Pattern::selects(const ClassDefinition& definition, const TestDefinition& candidate) const {
  if (!selects(definition)) return false;
  if (!test || definition.is_case) return !test;
  return test->matches(candidate.name) || std::ranges::any_of(candidate.group_names, [&](const std::string& name) {
           return test->matches(name) || (nested_class && nested_class->matches(name));
         });
}

const Glob* Pattern::argument_for(const ClassDefinition& definition) const {
  return !argument || (names_agreement && definition.options.reference) ? nullptr : &*argument;
}

bool Pattern::admits(const Subject& subject, const Definitions& definitions) const {
  const auto agrees = [](const std::optional<Glob>& glob, std::optional<std::string_view> name) {
    return !glob || !name || glob->matches(*name);
  };
  const ClassDefinition* definition = definitions.find_class(subject.class_name);
  if (definition == nullptr)
    return class_name.matches(subject.class_name) && agrees(test, subject.test) && agrees(argument, subject.argument);
  if (!selects(*definition) || (argument_for(*definition) != nullptr && !agrees(argument, subject.argument)))
    return false;
  if (!test || (!subject.test && subject.nested_class.empty())) return true;
  const std::string_view name = subject.test.value_or(subject.nested_class);
  return test->matches(name) || std::ranges::any_of(definition->tests_named(name), [&](std::size_t named) {
           return selects(*definition, definition->tests[named]);
         });
}

std::string Pattern::narrowed_to(const Subject& subject) const {
  const std::vector<std::string_view> own = split_segments(text);
  const auto segment = [&](std::optional<std::string_view> name, std::size_t position) {
    return name ? escape_name(*name) : std::string(position < own.size() ? own[position] : "*");
  };
  return escape_name(subject.class_name) + "/" + segment(subject.test, 1) + "/" + segment(subject.argument, 2);
}

}  // namespace argosy::detail
