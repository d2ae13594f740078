/// @file
/// Gives tests access to the user's own settings, such as `-D db.url=localhost`.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/traits.hpp>

#include <string>
#include <string_view>

namespace argosy {
namespace detail {
struct ConfigValues;

template <class T>
concept ConfigValue = std::is_same_v<T, std::string> || (std::is_arithmetic_v<T> && !Character<T>) || Duration<T>;
}  // namespace detail

/// The user's own settings, as Context::config() returns them.
/// @code
/// const std::string url = context.config().get("db.url", "localhost");
/// const auto timeout = context.config().get<std::chrono::milliseconds>("db.timeout");
/// @endcode
/// The key of such a setting contains a dot. The value of `db.url` comes from `-D db.url=...`, from the environment
/// variable `ARGOSY_DB_URL`, from the settings file or from Defaults, in that order of precedence. Keys ignore letter
/// case, and `_` is the same as `-`. The settings never change during a run, so any thread may read them.
/// @ingroup contexts
class ARGOSY_DETAIL_API Config {
 public:
  /// Only Argosy constructs this class.
  explicit Config(const detail::ConfigValues& values) : values_(&values) {}

  /// Returns whether `key` has a value.
  [[nodiscard]] bool contains(std::string_view key) const;

  /// Returns the value of `key`, converted to `T`.
  /// @tparam T `std::string`, `bool`, an integer or floating-point type, or a `std::chrono` duration. A duration is
  ///   written like `250ms` or `30s`.
  /// @throws Error if the key has no value, or if the value cannot be represented as a `T`.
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

  /// Returns the value of `key` converted to `T`, or `fallback` if the key has no value.
  /// @throws Error if the key has a value that cannot be represented as a `T`.
  template <detail::ConfigValue T>
  [[nodiscard]] T get(std::string_view key, T fallback) const {
    return contains(key) ? get<T>(key) : fallback;
  }

  /// Returns the value of `key` as text, or `fallback` if the key has no value.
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

#include <argosy/detail/end_header.hpp>
