// A pattern over ids.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "text/glob.hpp"

namespace argosy::detail {

/// A segment that is missing, is `*`, or names a hook matches anything, also an id that has no such segment.
struct Pattern {
  /// Throws an Error where it is empty, has too many segments or has a broken escape.
  explicit Pattern(std::string_view source);

  std::string text;
  Glob class_name{"*"};
  std::optional<Glob> test;
  std::optional<Glob> argument;
};

}  // namespace argosy::detail
