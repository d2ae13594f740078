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

/// Prints a pointer to characters as text if the matcher has already read it as text.
template <class M, class T>
Printable printable_for(const T& value) {
  if constexpr (CString<T>) {
    if constexpr (MatcherOf<M, std::string_view>) return detail::printable_as_text(value);
  } else if constexpr (CharacterPointer<T>) {
    if constexpr (requires { requires M::compares_text; }) return detail::printable_as_text(value);
  }
  return detail::printable(value);
}

ARGOSY_DETAIL_API void fail_match(const char* site, std::string_view label, Printable value,
                                  std::string_view description, std::string_view explanation);

/// The matcher takes a copy of the elements of R, which is what it gets if it cannot iterate over R repeatedly.
template <class M, class R>
concept MatcherOfCopiedElements = Traversable<R> && std::is_constructible_v<Element<R>, ReferenceOf<R>> &&
                                  std::is_move_constructible_v<Element<R>> && MatcherOf<M, std::vector<Element<R>>>;

template <class R>
std::vector<Element<R>> copy_elements(R& range) {
  std::vector<Element<R>> elements;
  for (auto at = iteration::first(range); at != iteration::last(range); ++at) elements.emplace_back(*at);
  return elements;
}

/// Applies the matcher, records a failure if it rejects the value, and returns whether it accepted the value. If the
/// matcher does not take a T, the value is first converted to something that the matcher does take.
template <class T, class M>
bool match(const char* site, std::string_view label, const T& value, const M& matcher) {
  // A requires clause stops at its first false part, so a generic predicate is not tried with text needlessly.
  if constexpr (requires { requires CharacterArray<T> && BoundedText<T> && MatcherOf<M, std::string_view>; }) {
    return detail::match(site, label, detail::text_of(value), matcher);
  } else if constexpr (MatcherOf<M, T>) {
    if (matcher.matches(value)) return true;
    fail_match(site, label, detail::printable_for<M>(value), std::string(matcher.describe()),
               detail::explanation(matcher, value));
    return false;
  } else if constexpr (requires { ForeignMatcher<M, T>::adapt(matcher); }) {
    return detail::match(site, label, value, ForeignMatcher<M, T>::adapt(matcher));
  } else if constexpr (PathLike<T> && MatcherOf<M, std::string>) {
    return detail::match(site, label, value.string(), matcher);
  } else if constexpr (TextOfAnyWidth<T> && MatcherOf<M, std::string_view>) {
    if constexpr (std::is_pointer_v<T>) {
      if (value == nullptr) {
        fail_match(site, label, detail::printable(value), std::string(matcher.describe()), "");
        return false;
      }
    }
    return detail::match(site, label, std::string_view(detail::to_utf8(detail::code_units_of(value))), matcher);
  } else if constexpr (MutableView<T>) {
    T view = value;
    return detail::match(site, label, detail::copy_elements(view), matcher);
  } else if constexpr (SinglePass<const T> && MatcherOfCopiedElements<M, const T>) {
    return detail::match(site, label, detail::copy_elements(value), matcher);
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
    requires(!(Number<T> && std::is_volatile_v<T>))
  [[nodiscard]] bool that(const T& value, const M& matcher) const&& {
    return detail::match(site_, "value", value, matcher);
  }

  /// Copies a volatile number, because a reference cannot bind to a volatile bit-field. Any other value keeps its
  /// address, because the overloads that are marked `&&` win against this one.
  template <Number T, class M>
  [[nodiscard]] bool that(T value, const M& matcher) const& {
    return detail::match(site_, "value", value, matcher);
  }

  /// Takes a range that can be iterated only while it is not const, such as a generator.
  template <Object R, class M>
    requires(!Iterable<const std::remove_reference_t<R>> && Iterable<R> && !MatcherOf<M, std::remove_cvref_t<R>> &&
             MatcherOfCopiedElements<M, std::remove_reference_t<R>>)
  [[nodiscard]] bool that(R&& range, const M& matcher) const&& {
    return detail::match(site_, "value", detail::copy_elements(range), matcher);
  }

  template <class T, class M>
  [[nodiscard]] bool that(std::initializer_list<T> values, const M& matcher) const&& {
    return detail::match(site_, "value", values, matcher);
  }

 private:
  const char* site_;
};

}  // namespace argosy::detail
