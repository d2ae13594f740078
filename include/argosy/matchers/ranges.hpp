/// @file
/// Matchers for ranges. If a function here takes a matcher for elements, a plain value stands for `equals(value)`.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/range_matchers.hpp>

namespace argosy::matchers {

/// @addtogroup matchers
/// @{

/// Matches text that contains the text `part`, or a range that has an element that matches `part`.
/// @code
/// CHECK_THAT(message, contains("timed out"));
/// CHECK_THAT(ports, contains(greater_than(1024)));
/// @endcode
template <class T>
[[nodiscard]] detail::ContainsMatcher<detail::AsMatcher<T>> contains(T&& part) {
  return {{}, detail::as_matcher(std::forward<T>(part))};
}

/// Matches a range in which every element matches `element`, which is a matcher or a value. An empty range matches.
template <class T>
[[nodiscard]] detail::EachMatcher<detail::AsMatcher<T>> each(T&& element) {
  return {{}, detail::as_matcher(std::forward<T>(element))};
}

/// Matches a range that has exactly the given elements, in the given order. Each of `elements` is a matcher or a value.
/// @code
/// CHECK_THAT(numbers, elements_are(1, at_least(2), 3));
/// @endcode
template <class... T>
[[nodiscard]] detail::OrderedElementsMatcher<detail::AsMatcher<T>...> elements_are(T&&... elements) {
  return {{{}, {detail::as_matcher(std::forward<T>(elements))...}}};
}

/// Matches a range that has exactly the given elements, in any order. Each of `elements` is a matcher or a value, and
/// must match a different element of the range.
template <class... T>
[[nodiscard]] detail::UnorderedElementsMatcher<detail::AsMatcher<T>...> unordered_elements_are(T&&... elements) {
  return {{{}, {detail::as_matcher(std::forward<T>(elements))...}}};
}

/// Matches a range or text whose size matches `size`, which is a matcher or a number.
template <class T>
[[nodiscard]] detail::SizeMatcher<detail::AsMatcher<T>> has_size(T&& size) {
  return {{}, detail::as_matcher(std::forward<T>(size))};
}

/// Matches a range or text that has no elements.
[[nodiscard]] inline detail::EmptyMatcher is_empty() { return {has_size(std::size_t{0})}; }

/// @}

}  // namespace argosy::matchers

#include <argosy/detail/end_header.hpp>
