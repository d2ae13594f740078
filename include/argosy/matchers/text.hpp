/// @file
/// Matchers for text. A null C string matches none of them. argosy::matchers::contains() is in `ranges.hpp`, because it
/// works for both text and ranges.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/matchers/matcher.hpp>

namespace argosy {
namespace detail {

template <class T>
concept AnyText = BoundedText<T> || CString<T>;

class ARGOSY_DETAIL_API TextMatcher : public Matcher {
 public:
  enum class Kind : unsigned char { starts_with, ends_with, whole_regex, partial_regex };

  /// Throws an Error if `pattern` should be a regular expression and is not a valid one.
  TextMatcher(Kind kind, std::string_view pattern);

  template <AnyText T>
  [[nodiscard]] bool matches(const T& value) const {
    if constexpr (CString<T>) {
      if (value == nullptr) return false;
    }
    return matches_text(detail::text_of(value));
  }

  [[nodiscard]] std::string describe() const;

  template <AnyText T>
  [[nodiscard]] std::string explain(const T& value) const {
    return explain_text(detail::text_of(value));
  }

 private:
  [[nodiscard]] std::string explain_text(std::string_view text) const;
  [[nodiscard]] bool matches_text(std::string_view text) const;

  Kind kind_;
  std::string pattern_;
};

}  // namespace detail

namespace matchers {

/// @addtogroup matchers
/// @{

/// Matches text that starts with `prefix`.
[[nodiscard]] inline detail::TextMatcher starts_with(std::string_view prefix) {
  return {detail::TextMatcher::Kind::starts_with, prefix};
}

/// Matches text that ends with `suffix`.
[[nodiscard]] inline detail::TextMatcher ends_with(std::string_view suffix) {
  return {detail::TextMatcher::Kind::ends_with, suffix};
}

/// Matches text if the whole text matches the ECMAScript regular expression `pattern`.
///
/// If the expression has a back-reference, matching it against more than 2,000 bytes of text throws an Error.
/// @throws Error if `pattern` is not a valid expression, or is longer than 2,000 characters.
[[nodiscard]] inline detail::TextMatcher matches_regex(std::string_view pattern) {
  return {detail::TextMatcher::Kind::whole_regex, pattern};
}

/// Matches text if some part of it matches the ECMAScript regular expression `pattern`.
///
/// The limits of matches_regex() apply here too.
/// @throws Error if `pattern` is not a valid expression, or is longer than 2,000 characters.
[[nodiscard]] inline detail::TextMatcher contains_regex(std::string_view pattern) {
  return {detail::TextMatcher::Kind::partial_regex, pattern};
}

/// @}

}  // namespace matchers
}  // namespace argosy

#include <argosy/detail/end_header.hpp>
