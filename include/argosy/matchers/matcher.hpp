/// @file
/// The base class of all matchers, and the operators that combine matchers.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/match.hpp>

#include <string>

namespace argosy {

/// The base class of all matchers. Derive from it to write a matcher of your own.
/// @code
/// struct IsEven : argosy::Matcher {
///   bool matches(int value) const { return value % 2 == 0; }
///   std::string describe() const { return "is even"; }
/// };
///
/// CHECK_THAT(4, IsEven() && !argosy::matchers::equals(2));
/// @endcode
/// A matcher has these member functions, which may be templates and need not be virtual:
/// - `bool matches(const T& value) const` returns whether the matcher accepts the value.
/// - `std::string describe() const` returns words that complete the sentence "The value ...".
/// - `std::string explain(const T& value) const` is optional. It says why a value was not accepted.
///
/// @ingroup matchers
struct Matcher {};

namespace detail {

template <class M>
concept AnyMatcher = std::is_base_of_v<Matcher, M>;

/// The type in which a matcher stores an expected value. Text of `char` is copied into a string, so that the matcher
/// never refers to a temporary.
template <class T>
struct ExpectedValueOf {
  using type = Stored<T>;
};
template <class T>
  requires BoundedText<std::remove_cvref_t<T>> && std::is_constructible_v<std::string, T>
struct ExpectedValueOf<T> {
  using type = std::string;
};

template <class T>
using ExpectedValue = typename ExpectedValueOf<T>::type;

/// Joins two explanations with "; ". If one of them is empty, returns the other.
ARGOSY_DETAIL_API std::string join_explanations(const std::string& first, const std::string& second);

/// The result of `left && right` if NeedsBoth is true, and of `left || right` otherwise.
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
    if (!NeedsBoth) return join_explanations(detail::explanation(left, value), detail::explanation(right, value));
    return left.matches(value) ? failed_part(right, value) : failed_part(left, value);
  }

  /// True if explain() already says which operand failed. A chain such as `a && b && c` then names only that operand.
  static constexpr bool names_its_failed_part = NeedsBoth;

 private:
  template <class M, class T>
  static std::string failed_part(const M& part, const T& value) {
    if constexpr (requires { requires M::names_its_failed_part; }) return part.explain(value);
    return join_explanations("it fails: " + std::string(part.describe()), detail::explanation(part, value));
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

/// Returns a matcher that accepts a value if both matchers accept it. `right` is not evaluated if `left` rejects the
/// value.
/// @ingroup matchers
template <detail::AnyMatcher Left, detail::AnyMatcher Right>
[[nodiscard]] detail::Combination<Left, Right, true> operator&&(Left left, Right right) {
  return {{}, std::move(left), std::move(right)};
}

/// Returns a matcher that accepts a value if either matcher accepts it. `right` is not evaluated if `left` accepts the
/// value.
/// @ingroup matchers
template <detail::AnyMatcher Left, detail::AnyMatcher Right>
[[nodiscard]] detail::Combination<Left, Right, false> operator||(Left left, Right right) {
  return {{}, std::move(left), std::move(right)};
}

/// Returns a matcher that accepts a value if `inner` rejects it.
/// @ingroup matchers
template <detail::AnyMatcher Inner>
[[nodiscard]] detail::Negation<Inner> operator!(Inner inner) {
  return {{}, std::move(inner)};
}

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
