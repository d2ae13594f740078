// A pattern over ids.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "events/events.hpp"
#include "text/glob.hpp"

namespace argosy::detail {

/// A segment that is missing, is `*`, or names a hook matches anything, also an id that has no such segment.
struct Pattern {
  /// Throws an Error where it is empty, has too many segments or has a broken escape.
  explicit Pattern(std::string_view source);

  /// Whether it agrees with each name that the subject has.
  [[nodiscard]] bool admits(const Subject& subject) const;
  /// For a subject that it admits: a pattern for what both select.
  [[nodiscard]] std::string narrowed_to(const Subject& subject) const;

  std::string text;
  Glob class_name{"*"};
  std::optional<Glob> test;
  std::optional<Glob> argument;
};

}  // namespace argosy::detail
