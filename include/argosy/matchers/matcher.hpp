// The base of all matchers, and the operators that combine them.
#pragma once

#include <argosy/detail/match.hpp>

#include <string>

namespace argosy {

/// Derive from it, and add `bool matches(const T&) const` and `std::string describe() const`, which completes
/// "the value ...", as in "is even". An optional `std::string explain(const T&) const` says why a value does not match.
struct Matcher {};

namespace detail {

template <class M>
concept AnyMatcher = std::is_base_of_v<Matcher, M>;

/// What a matcher keeps of a value: text as a std::string of its own.
template <class T>
using Kept = std::conditional_t<BoundedText<std::remove_cvref_t<T>>, std::string, Stored<T>>;

/// "; " between two explanations, where there are two.
ARGOSY_DETAIL_API std::string join_explanations(const std::string& first, const std::string& second);

template <class Left, class Right, bool NeedsBoth>
struct Combination : Matcher {
  Left left;
  Right right;

  template <class T>
    requires MatcherOf<Left, T> && MatcherOf<Right, T>
  [[nodiscard]] bool matches(const T& value) const {
    return NeedsBoth ? left.matches(value) && right.matches(value) : left.matches(value) || right.matches(value);
  }

  [[nodiscard]] std::string describe() const {
    return "(" + std::string(left.describe()) + (NeedsBoth ? " and " : " or ") + std::string(right.describe()) + ")";
  }

  template <class T>
  [[nodiscard]] std::string explain(const T& value) const {
    if (!NeedsBoth) return join_explanations(explanation(left, value), explanation(right, value));
    return left.matches(value) ? failed_part(right, value) : failed_part(left, value);
  }

  static constexpr bool names_its_failed_part = NeedsBoth;

 private:
  template <class M, class T>
  static std::string failed_part(const M& part, const T& value) {
    if constexpr (requires { requires M::names_its_failed_part; }) return part.explain(value);
    return join_explanations("it fails: " + std::string(part.describe()), explanation(part, value));
  }
};

template <class Inner>
struct Negation : Matcher {
  Inner inner;

  template <class T>
    requires MatcherOf<Inner, T>
  [[nodiscard]] bool matches(const T& value) const {
    return !inner.matches(value);
  }

  [[nodiscard]] std::string describe() const { return "not (" + std::string(inner.describe()) + ")"; }
};

}  // namespace detail

/// Matches where both do. The second is not asked where the first fails.
template <detail::AnyMatcher Left, detail::AnyMatcher Right>
[[nodiscard]] detail::Combination<Left, Right, true> operator&&(Left left, Right right) {
  return {{}, static_cast<Left&&>(left), static_cast<Right&&>(right)};
}

/// Matches where either does. The second is not asked where the first matches.
template <detail::AnyMatcher Left, detail::AnyMatcher Right>
[[nodiscard]] detail::Combination<Left, Right, false> operator||(Left left, Right right) {
  return {{}, static_cast<Left&&>(left), static_cast<Right&&>(right)};
}

/// Matches where `inner` does not.
template <detail::AnyMatcher Inner>
[[nodiscard]] detail::Negation<Inner> operator!(Inner inner) {
  return {{}, static_cast<Inner&&>(inner)};
}

}  // namespace argosy
