// Matchers for any value: comparisons and predicates.
#pragma once

#include <argosy/matchers/matcher.hpp>

namespace argosy {
namespace detail {

template <class Operation, class Expected>
struct Comparing : Matcher {
  const char* words;
  Expected expected;

  template <class T>
    requires requires(const T& value, const Expected& other) { static_cast<bool>(Operation::apply(value, other)); }
  [[nodiscard]] bool matches(const T& value) const {
    if constexpr (CString<T> && StringClass<Expected>) {
      if (value == nullptr) return false;
    }
    return static_cast<bool>(Operation::apply(value, expected));
  }

  /// C++20 does not compare a map's pair, whose key is const, with an ordinary one.
  template <class Key, class Value>
    requires std::is_same_v<Operation, Equal> &&
             std::is_same_v<Expected, std::pair<typename Expected::first_type, typename Expected::second_type>> &&
             (!Equatable<std::pair<Key, Value>, Expected>)
  [[nodiscard]] bool matches(const std::pair<Key, Value>& entry) const {
    return Equal::apply(entry.first, expected.first) && Equal::apply(entry.second, expected.second);
  }

  [[nodiscard]] std::string describe() const { return words + to_text(expected); }

  template <class T>
  [[nodiscard]] std::string explain(const T& value) const {
    Explanation out;
    if constexpr (std::is_same_v<Operation, Equal>) {
      explain_inequality(out, value, expected);
    } else {
      if (is_nan(value) || is_nan(expected)) out.not_a_number();
    }
    return out.take();
  }
};

template <class Operation, class T>
Comparing<Operation, Kept<T>> comparing(const char* words, T&& expected) {
  return {{}, words, Kept<T>(static_cast<T&&>(expected))};
}

template <class Predicate>
struct Satisfying : Matcher {
  Predicate predicate;
  std::string description;

  template <class T>
    requires std::is_invocable_v<const Predicate&, const T&>
  [[nodiscard]] bool matches(const T& value) const {
    return static_cast<bool>(predicate(value));
  }

  [[nodiscard]] std::string describe() const { return description; }
};

/// A plain value stands for the matcher that equals it.
template <class T>
auto as_matcher(T&& expected) {
  if constexpr (AnyMatcher<std::remove_cvref_t<T>>) {
    return static_cast<T&&>(expected);
  } else {
    return comparing<Equal>("equals ", static_cast<T&&>(expected));
  }
}

template <class T>
using AsMatcher = decltype(as_matcher(std::declval<T>()));

}  // namespace detail

namespace matchers {

/// `value == expected`.
template <class T>
[[nodiscard]] auto equals(T&& expected) {
  return detail::comparing<detail::Equal>("equals ", static_cast<T&&>(expected));
}

/// `value < bound`.
template <class T>
[[nodiscard]] auto less_than(T&& bound) {
  return detail::comparing<detail::Less>("is less than ", static_cast<T&&>(bound));
}

/// `value <= bound`.
template <class T>
[[nodiscard]] auto at_most(T&& bound) {
  return detail::comparing<detail::LessOrEqual>("is at most ", static_cast<T&&>(bound));
}

/// `value > bound`.
template <class T>
[[nodiscard]] auto greater_than(T&& bound) {
  return detail::comparing<detail::Greater>("is greater than ", static_cast<T&&>(bound));
}

/// `value >= bound`.
template <class T>
[[nodiscard]] auto at_least(T&& bound) {
  return detail::comparing<detail::GreaterOrEqual>("is at least ", static_cast<T&&>(bound));
}

/// `predicate(value)` is true. The description completes "the value ...".
template <class Predicate>
[[nodiscard]] detail::Satisfying<Predicate> satisfies(Predicate predicate, std::string description) {
  return {{}, static_cast<Predicate&&>(predicate), static_cast<std::string&&>(description)};
}

}  // namespace matchers
}  // namespace argosy
