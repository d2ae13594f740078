// The user's own settings, such as -D db.url=...
#pragma once

#include <argosy/detail/traits.hpp>

#include <string>
#include <string_view>

namespace argosy {
namespace detail {
struct ConfigValues;

template <class T>
concept ConfigValue = std::is_same_v<T, std::string> || (std::is_arithmetic_v<T> && !Character<T>) || Duration<T>;
}  // namespace detail

/// Read-only, so any thread may use it. Keys ignore letter case and treat `_` as `-`.
class ARGOSY_DETAIL_API Config {
 public:
  explicit Config(const detail::ConfigValues& values) : values_(&values) {}

  /// Whether the key has a value.
  [[nodiscard]] bool contains(std::string_view key) const;

  /// The value as a std::string, a bool, a number or a std::chrono duration. Throws an Error where it is missing or
  /// is no T.
  template <detail::ConfigValue T = std::string>
  [[nodiscard]] T get(std::string_view key) const {
    if constexpr (std::is_same_v<T, std::string>) {
      return text(key);
    } else if constexpr (std::is_same_v<T, bool>) {
      return boolean(key);
    } else if constexpr (std::is_floating_point_v<T>) {
      return static_cast<T>(floating(key));
    } else if constexpr (std::is_signed_v<T>) {
      return static_cast<T>(signed_integer(key, sizeof(T)));
    } else if constexpr (std::is_unsigned_v<T>) {
      return static_cast<T>(unsigned_integer(key, sizeof(T)));
    } else {
      using Ticks = typename T::rep;
      return T(static_cast<Ticks>(ticks(key, T::period::num, T::period::den, std::is_integral_v<Ticks>)));
    }
  }

  /// The same, with `fallback` for a missing key.
  template <detail::ConfigValue T>
  [[nodiscard]] T get(std::string_view key, T fallback) const {
    return contains(key) ? get<T>(key) : fallback;
  }

  /// The text, with `fallback` for a missing key.
  [[nodiscard]] std::string get(std::string_view key, std::string_view fallback) const;

 private:
  [[nodiscard]] std::string text(std::string_view key) const;
  [[nodiscard]] bool boolean(std::string_view key) const;
  [[nodiscard]] double floating(std::string_view key) const;
  [[nodiscard]] long long signed_integer(std::string_view key, std::size_t bytes) const;
  [[nodiscard]] unsigned long long unsigned_integer(std::string_view key, std::size_t bytes) const;
  [[nodiscard]] long double ticks(std::string_view key, long long numerator, long long denominator, bool whole) const;

  const detail::ConfigValues* values_;
};

}  // namespace argosy
