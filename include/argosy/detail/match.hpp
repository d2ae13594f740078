// What CHECK_THAT asks of a matcher.
#pragma once

#include <argosy/detail/check.hpp>

#include <initializer_list>

namespace argosy::detail {

template <class M, class T>
concept MatcherOf = requires(const M& matcher, const T& value) {
  static_cast<bool>(matcher.matches(value));
  std::string(matcher.describe());
};

/// An adapter specialises it with `static auto adapt(const M&)`, to let in another library's matchers.
template <class M, class T>
struct ForeignMatcher {};

/// Why a value does not match, or nothing where the description says it all.
template <class M, class T>
std::string explanation(const M& matcher, const T& value) {
  if constexpr (requires { matcher.explain(value); }) {
    return std::string(matcher.explain(value));
  } else {
    return {};
  }
}

ARGOSY_DETAIL_API void fail_match(const char* site, std::string_view label, Printable value,
                                  std::string_view description, std::string_view explanation);

template <class T, class M>
bool match(const char* site, std::string_view label, const T& value, const M& matcher) {
  if constexpr (MatcherOf<M, T>) {
    if (matcher.matches(value)) return true;
    // A matcher that takes text has read a C string as text.
    fail_match(site, label, MatcherOf<M, std::string_view> ? printable_as_text(value) : printable(value),
               std::string(matcher.describe()), explanation(matcher, value));
    return false;
  } else if constexpr (requires { ForeignMatcher<M, T>::adapt(matcher); }) {
    return detail::match(site, label, value, ForeignMatcher<M, T>::adapt(matcher));
  } else {
    static_assert(never<M>, "this is no matcher for this value: it needs matches(value) const and describe() const");
    return false;
  }
}

class MatchCheck {
 public:
  explicit MatchCheck(const char* site) : site_(site) { last_site = site; }

  template <class T, class M>
  [[nodiscard]] bool that(const T& value, const M& matcher) const {
    return detail::match(site_, "value", value, matcher);
  }

  template <class T, class M>
  [[nodiscard]] bool that(std::initializer_list<T> values, const M& matcher) const {
    return detail::match(site_, "value", values, matcher);
  }

 private:
  const char* site_;
};

}  // namespace argosy::detail
