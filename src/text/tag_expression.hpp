// The language of --tag, --argument-tag and .needs(): `db & !(slow | flaky)`.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace argosy::detail {

class TagExpression {
 public:
  static constexpr std::size_t max_depth = 100;

  /// Throws an Error that names the fault and its position.
  explicit TagExpression(std::string_view text);

  [[nodiscard]] bool matches(const std::vector<std::string>& tags) const;

  /// Returns the tags that the expression mentions.
  [[nodiscard]] std::vector<std::string> tags() const;

 private:
  friend class TagParser;

  struct Term {
    /// One of `& | !`, or NUL for a tag.
    char operation;
    std::string tag;
  };

  // The terms are in postfix order, so that a long chain is evaluated without recursion.
  std::vector<Term> terms_;
};

/// If an expression could not name `tag`, returns "the tag 'a b': " and the rule that it breaks.
std::optional<std::string> problem_with_tag(std::string_view tag);

}  // namespace argosy::detail
