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

}  // namespace argosy::detail
