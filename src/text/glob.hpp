// Matches names against globs, which are patterns with `*` and `?`, and escapes names for use in globs.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace argosy::detail {

/// Escapes `/`, `\`, `*`, `?`, invisible characters and invalid UTF-8. As a Glob, the result matches only `name`.
std::string escape_name(std::string_view name);

/// Splits the text at each `/` that is not escaped. The segments keep their escapes, and there is always at least one.
std::vector<std::string_view> split_segments(std::string_view text);

/// A pattern in which `*` matches any text and `?` matches one character. `\n`, `\r`, `\t` and `\x` with two
/// hexadecimal digits each stand for one byte. A backslash before any other character makes that character literal.
class Glob {
 public:
  /// Parses the pattern. Throws an Error if an escape is incomplete.
  explicit Glob(std::string_view text);

  /// Returns whether the pattern matches the whole of `name`.
  [[nodiscard]] bool matches(std::string_view name) const;
  /// Returns whether the pattern consists of one or more `*` and nothing else.
  [[nodiscard]] bool matches_everything() const;
  /// Returns the only name that matches, or no value if the pattern has a wildcard.
  [[nodiscard]] std::optional<std::string> literal() const;

 private:
  // Each token is the value of a byte, or a negative number for a wildcard.
  std::vector<int> tokens_;
};

}  // namespace argosy::detail
