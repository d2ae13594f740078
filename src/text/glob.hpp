// Text with `*` and `?`, and the escapes that let any name stand in it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace argosy::detail {

/// Escapes `/ \ * ?`, control characters and stray bytes, so that the result, as a Glob, matches just `name`.
std::string escape_name(std::string_view name);

/// Splits at each `/` that is not escaped.
std::vector<std::string_view> split_segments(std::string_view text);

class Glob {
 public:
  /// Throws an Error for a broken escape.
  explicit Glob(std::string_view text);

  [[nodiscard]] bool matches(std::string_view name) const;
  [[nodiscard]] bool matches_everything() const;
  /// The one name that matches, where there is no wildcard.
  [[nodiscard]] std::optional<std::string> literal() const;

 private:
  // Bytes, and negative numbers for wildcards.
  std::vector<int> tokens_;
};

}  // namespace argosy::detail
