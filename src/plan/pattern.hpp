// A pattern that selects tests by id: `Class/test/argument`, with a glob in each segment.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "events/events.hpp"
#include "text/glob.hpp"

namespace argosy::detail {

/// A segment that is missing, is `*`, or names a hook matches anything, also an id that has no such segment.
struct Pattern {
  /// Throws an Error if the source is empty, has too many segments or has a broken escape.
  explicit Pattern(std::string_view source);

  /// Whether each name that the subject has matches its segment. Segments for which it has no name are ignored.
  [[nodiscard]] bool admits(const Subject& subject) const;
  /// Returns a pattern that selects only what both this pattern and the subject select. The pattern must admit the
  /// subject.
  [[nodiscard]] std::string narrowed_to(const Subject& subject) const;

  std::string text;
  Glob class_name{"*"};
  std::optional<Glob> test;
  std::optional<Glob> argument;
};

}  // namespace argosy::detail
