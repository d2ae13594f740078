#include "plan/pattern.hpp"

#include <argosy/error.hpp>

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
  argument = narrowing(2);
}

bool Pattern::admits(const Subject& subject) const {
  const auto agrees = [](const std::optional<Glob>& glob, std::optional<std::string_view> name) {
    return !glob || !name || glob->matches(*name);
  };
  return class_name.matches(subject.class_name) && agrees(test, subject.test) && agrees(argument, subject.argument);
}

std::string Pattern::narrowed_to(const Subject& subject) const {
  const std::vector<std::string_view> own = split_segments(text);
  const auto segment = [&](std::optional<std::string_view> name, std::size_t position) {
    return name ? escape_name(*name) : std::string(position < own.size() ? own[position] : "*");
  };
  return escape_name(subject.class_name) + "/" + segment(subject.test, 1) + "/" + segment(subject.argument, 2);
}

}  // namespace argosy::detail
