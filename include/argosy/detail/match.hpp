// What CHECK_THAT calls to apply a matcher to a value.
#pragma once

#include <argosy/detail/check.hpp>

#include <initializer_list>
#include <vector>

namespace argosy::detail {

template <class M, class T>
concept MatcherOf = requires(const M& matcher, const T& value) {
  static_cast<bool>(matcher.matches(value));
  std::string(matcher.describe());
};

/// An adapter such as <argosy/gmock.hpp> specialises this template with `static auto adapt(const M&)`, which wraps a
/// matcher of another library.
template <class M, class T>
struct ForeignMatcher {};

/// Returns why the matcher rejected the value, or an empty string if the matcher has no explain().
template <class M, class T>
std::string explanation(const M& matcher, const T& value) {
  if constexpr (requires { matcher.explain(value); }) {
    return std::string(matcher.explain(value));
  } else {
    return {};
  }
}

/// Prints a C string as text if the matcher accepts text, because the matcher has then already read it as text.
template <class M, class T>
Printable printable_for(const T& value) {
  if constexpr (CString<T> && MatcherOf<M, std::string_view>) return printable_as_text(value);
  return printable(value);
}

ARGOSY_DETAIL_API void fail_match(const char* site, std::string_view label, Printable value,
                                  std::string_view description, std::string_view explanation);

/// Applies the matcher, records a failure if it rejects the value, and returns whether it accepted the value. If the
/// matcher does not take a T, the value is first converted to something that the matcher does take.
template <class T, class M>
bool match(const char* site, std::string_view label, const T& value, const M& matcher) {
  if constexpr (CharacterArray<T> && BoundedText<T> && MatcherOf<M, std::string_view>) {
    return detail::match(site, label, text_of(value), matcher);
  } else if constexpr (MatcherOf<M, T>) {
    if (matcher.matches(value)) return true;
    fail_match(site, label, printable_for<M>(value), std::string(matcher.describe()), explanation(matcher, value));
    return false;
  } else if constexpr (requires { ForeignMatcher<M, T>::adapt(matcher); }) {
    return detail::match(site, label, value, ForeignMatcher<M, T>::adapt(matcher));
  } else if constexpr (PathLike<T> && MatcherOf<M, std::string>) {
    return detail::match(site, label, value.string(), matcher);
  } else if constexpr (CString<T> && MatcherOf<M, std::string_view>) {
    if (value != nullptr) return detail::match(site, label, text_of(value), matcher);
    fail_match(site, label, printable(value), std::string(matcher.describe()), "");
    return false;
  } else if constexpr (MutableView<T>) {
    T view = value;
    std::vector<Element<T>> elements;
    for (auto at = iteration::first(view); at != iteration::last(view); ++at) elements.push_back(*at);
    return detail::match(site, label, elements, matcher);
  } else {
    constexpr bool is_matcher = requires { matcher.describe(); };
    static_assert(is_matcher, "this is no matcher: a matcher has matches(value) const and describe() const");
    static_assert(!is_matcher,
                  "this matcher takes no value of this type: check the types of the value, of its elements, and of "
                  "what the matcher was built from");
    return false;
  }
}

/// One evaluation of CHECK_THAT.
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
