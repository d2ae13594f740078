/// @file
/// Matchers for values of any type: comparisons and predicates.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/matchers/matcher.hpp>

namespace argosy {
namespace detail {

template <class Operation, class Expected>
struct ComparisonMatcher : Matcher {
  /// The start of the description, such as "is less than ".
  const char* description_start;
  Expected expected;
  /// True if `expected` points to a wide string literal, or to another array that ends with a terminator.
  bool is_terminated_text = false;

  static constexpr bool compares_text = StringClass<Expected>;

  template <class T>
    requires Comparable<Operation, T, Expected>
  [[nodiscard]] bool matches(const T& value) const {
    if constexpr (CharacterPointer<T> && StringClass<Expected>) {
      if (value == nullptr) return false;
    }
    return Operation::holds(value, expected);
  }

  /// Compares an entry of a map with a pair. C++20 has no `==` for that, because the key of the entry is const.
  template <class Key, class Value>
    requires std::is_same_v<Operation, Equal> &&
             std::is_same_v<Expected, std::pair<typename Expected::first_type, typename Expected::second_type>> &&
             (!Equatable<std::pair<Key, Value>, Expected>)
  [[nodiscard]] bool matches(const std::pair<Key, Value>& entry) const {
    return Equal::holds(entry.first, expected.first) && Equal::holds(entry.second, expected.second);
  }

  [[nodiscard]] std::string expected_text() const {
    return detail::text_for(is_terminated_text ? detail::printable_as_text(expected) : detail::printable(expected));
  }

  [[nodiscard]] std::string describe() const { return description_start + expected_text(); }

  template <class T>
  [[nodiscard]] std::string explain(const T& value) const {
    Explanation out;
    if constexpr (std::is_same_v<Operation, Equal>) {
      detail::explain_inequality<Equatable<T, Expected>>(out, value, expected);
    } else {
      if (detail::is_nan(value) || detail::is_nan(expected)) out.not_a_number();
    }
    return out.take();
  }
};

/// Throws the Error for a matcher that was built from a null C string.
[[noreturn]] ARGOSY_DETAIL_API void reject_null_text();

template <class Operation, class T>
ComparisonMatcher<Operation, ExpectedValue<T>> make_comparison(const char* description_start, T&& expected) {
  if constexpr (CharacterPointer<std::remove_cvref_t<T>> && StringClass<ExpectedValue<T>>) {
    if (expected == nullptr) reject_null_text();
  }
  bool is_terminated_text = false;
  if constexpr (CharacterArray<std::remove_reference_t<T>> && ConstCharacterPointer<ExpectedValue<T>>)
    is_terminated_text = expected[std::extent_v<std::remove_reference_t<T>> - 1] == 0;
  return {{}, description_start, ExpectedValue<T>(std::forward<T>(expected)), is_terminated_text};
}

template <class Predicate>
struct PredicateMatcher : Matcher {
  Predicate predicate;
  std::string description;

  template <class T>
    requires std::is_invocable_v<const Predicate&, const T&>
  [[nodiscard]] bool matches(const T& value) const {
    return static_cast<bool>(predicate(value));
  }

  [[nodiscard]] std::string describe() const { return description; }
};

/// Returns a matcher unchanged, and turns any other value into `equals(value)`.
template <class T>
auto as_matcher(T&& expected) {
  if constexpr (AnyMatcher<std::remove_cvref_t<T>>) {
    return std::forward<T>(expected);
  } else {
    return detail::make_comparison<Equal>("equals ", std::forward<T>(expected));
  }
}

template <class T>
using AsMatcher = decltype(detail::as_matcher(std::declval<T>()));

}  // namespace detail

namespace matchers {

/// @addtogroup matchers
/// @{

/// Matches a value if `value == expected`. As in `CHECK`, signed and unsigned integers are compared by their
/// mathematical values.
template <class T>
[[nodiscard]] auto equals(T&& expected) {
  return detail::make_comparison<detail::Equal>("equals ", std::forward<T>(expected));
}

/// Matches a value if `value < bound`.
template <class T>
[[nodiscard]] auto less_than(T&& bound) {
  return detail::make_comparison<detail::Less>("is less than ", std::forward<T>(bound));
}

/// Matches a value if `value <= bound`.
template <class T>
[[nodiscard]] auto at_most(T&& bound) {
  return detail::make_comparison<detail::LessOrEqual>("is at most ", std::forward<T>(bound));
}

/// Matches a value if `value > bound`.
template <class T>
[[nodiscard]] auto greater_than(T&& bound) {
  return detail::make_comparison<detail::Greater>("is greater than ", std::forward<T>(bound));
}

/// Matches a value if `value >= bound`.
template <class T>
[[nodiscard]] auto at_least(T&& bound) {
  return detail::make_comparison<detail::GreaterOrEqual>("is at least ", std::forward<T>(bound));
}

/// Matches a value if `predicate(value)` is true.
/// @code
/// CHECK_THAT(port, satisfies([](int number) { return number % 2 == 0; }, "is even"));
/// @endcode
/// @param predicate A function that takes the value.
/// @param description Words for the failure message that complete the sentence "The value ...".
template <class Predicate>
[[nodiscard]] detail::PredicateMatcher<Predicate> satisfies(Predicate predicate, std::string description) {
  return {{}, std::move(predicate), std::move(description)};
}

/// @}

}  // namespace matchers
}  // namespace argosy

#include <argosy/detail/end_header.hpp>
