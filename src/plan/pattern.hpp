// A pattern that selects tests by id: `Class/test/argument`, with a glob in each segment.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "events/events.hpp"
#include "registry/definitions.hpp"
#include "text/glob.hpp"

namespace argosy::detail {

/// A segment that is missing, is `*`, or names a hook matches anything, also an id that has no such segment.
struct Pattern {
  /// Throws an Error if the source is empty, has too many segments or has a broken escape.
  explicit Pattern(std::string_view source);

  /// Whether the first two segments match the test, by its own name or by the name of its rows or its nested class.
  [[nodiscard]] bool selects(const ClassDefinition& definition, const TestDefinition& candidate) const;
  /// Whether the first segment matches the class.
  [[nodiscard]] bool selects(const ClassDefinition& definition) const;
  /// Returns the glob that the arguments of the class must match, or null if the pattern takes them all.
  [[nodiscard]] const Glob* argument_for(const ClassDefinition& definition) const;
  /// Whether each name that the subject has matches its segment. Segments for which it has no name are ignored. A
  /// subject that `definitions` does not have is matched by its own names alone.
  [[nodiscard]] bool admits(const Subject& subject, const Definitions& definitions) const;
  /// Returns a pattern that selects only what both this pattern and the subject select. The pattern must admit the
  /// subject, and the subject must not be a nested class.
  [[nodiscard]] std::string narrowed_to(const Subject& subject) const;

  std::string text;
  Glob class_name{"*"};
  std::optional<Glob> test;
  std::optional<Glob> argument;
  /// If the second segment is a hook of a nested class, matches that class.
  std::optional<Glob> nested_class;
  /// True if the third segment is `(agreement)`, which in a class with a reference stands for all arguments.
  bool names_agreement = false;
};

}  // namespace argosy::detail
