// Matchers for text. A null C string matches none of them. `contains` is in ranges.hpp, since it serves both.
#pragma once

#include <argosy/matchers/matcher.hpp>

namespace argosy {
namespace detail {

template <class T>
concept AnyText = BoundedText<T> || CString<T>;

class ARGOSY_DETAIL_API TextMatcher : public Matcher {
 public:
  enum class Kind : unsigned char { starts_with, ends_with, whole_regex, partial_regex };

  /// Throws an Error for a regular expression that is not valid.
  TextMatcher(Kind kind, std::string_view pattern);

  template <AnyText T>
  [[nodiscard]] bool matches(const T& value) const {
    if constexpr (CString<T>) {
      if (value == nullptr) return false;
    }
    return matches_text(text_of(value));
  }

  [[nodiscard]] std::string describe() const;

  template <AnyText T>
  [[nodiscard]] std::string explain(const T& value) const {
    return explain_text(text_of(value));
  }

 private:
  [[nodiscard]] std::string explain_text(std::string_view text) const;
  [[nodiscard]] bool matches_text(std::string_view text) const;

  Kind kind_;
  std::string pattern_;
};

}  // namespace detail

namespace matchers {

/// The text begins with `prefix`.
[[nodiscard]] inline detail::TextMatcher starts_with(std::string_view prefix) {
  return {detail::TextMatcher::Kind::starts_with, prefix};
}

/// The text ends with `suffix`.
[[nodiscard]] inline detail::TextMatcher ends_with(std::string_view suffix) {
  return {detail::TextMatcher::Kind::ends_with, suffix};
}

/// The whole text matches an ECMAScript regular expression. Throws an Error for one that is not valid.
[[nodiscard]] inline detail::TextMatcher matches_regex(std::string_view pattern) {
  return {detail::TextMatcher::Kind::whole_regex, pattern};
}

/// Some part of the text matches an ECMAScript regular expression. Throws an Error for one that is not valid.
[[nodiscard]] inline detail::TextMatcher contains_regex(std::string_view pattern) {
  return {detail::TextMatcher::Kind::partial_regex, pattern};
}

}  // namespace matchers
}  // namespace argosy
