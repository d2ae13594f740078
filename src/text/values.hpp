// Converts numbers, booleans and durations to and from text, independently of the locale.
#pragma once

#include <charconv>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace argosy::detail {

/// The unit in which Argosy keeps all durations.
using Nanoseconds = std::chrono::nanoseconds;

/// Parses a decimal number. Returns no value if the text holds anything else, or if the number does not fit into a T.
template <class T>
std::optional<T> parse_number(std::string_view text) {
  T value{};
  const char* const begin = std::to_address(text.begin());
  const char* const end = std::to_address(text.end());
  const auto [stop, error] = std::from_chars(begin, end, value);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return value;
}

/// Parses true, yes, on, 1, false, no, off or 0, in any letter case. Returns no value for any other text.
std::optional<bool> parse_boolean(std::string_view text);

/// Parses a number with a unit (ns, us, ms, s, m, min or h), or a 0 without a unit. Returns no value for any other
/// text, for a negative duration, and for more than a hundred years.
std::optional<Nanoseconds> parse_duration(std::string_view text);

/// Returns a duration rounded for reading, such as "12 ms", "1.25 s" or "2 min 5 s".
std::string duration_text(Nanoseconds duration);

}  // namespace argosy::detail
