// Numbers, truth values and durations, to and from text. No locale has a say.
#pragma once

#include <charconv>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace argosy::detail {

using Nanoseconds = std::chrono::nanoseconds;

/// The whole text must be the number.
template <class T>
std::optional<T> parse_number(std::string_view text) {
  T value{};
  const char* const begin = std::to_address(text.begin());
  const char* const end = std::to_address(text.end());
  const auto [stop, error] = std::from_chars(begin, end, value);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return value;
}

/// true, yes, on, 1 and their opposites, in any letter case.
std::optional<bool> parse_boolean(std::string_view text);

/// A number and a unit (ns, us, ms, s, m or min, h), or a bare 0. Not negative, and at most a hundred years.
std::optional<Nanoseconds> parse_duration(std::string_view text);

/// Rounded for reading: "12 ms", "1.25 s".
std::string duration_text(Nanoseconds duration);

}  // namespace argosy::detail
