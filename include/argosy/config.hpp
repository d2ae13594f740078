/// @file
/// Gives tests access to the user's own settings, such as `-D db.url=localhost`.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/function_ref.hpp>
#include <argosy/detail/traits.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace argosy {
namespace detail {
struct Access;
struct ConfigValues;
class KeyUsage;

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
///
/// If a whole run never asks for a key that `-D` has set, Argosy warns that the key may be mistyped.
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
    return convert<T>({key, text(key), 0});
  }

  /// Returns the value of `key` converted to `T`, or `fallback` if the key has no value.
  /// @throws Error if the key has a value that cannot be represented as a `T`.
  template <detail::ConfigValue T>
  [[nodiscard]] T get(std::string_view key, T fallback) const {
    return contains(key) ? get<T>(key) : fallback;
  }

  /// Returns the value of `key` as text, or `fallback` if the key has no value.
  [[nodiscard]] std::string get(std::string_view key, std::string_view fallback) const;

  /// Returns the elements of a list such as `-D db.versions=15,16`, each converted to `T`.
  ///
  /// Commas separate the elements, and blanks around an element are ignored. An empty value is an empty list.
  /// @tparam T As for get().
  /// @throws Error if the key has no value, or if an element is empty or cannot be represented as a `T`.
  template <detail::ConfigValue T = std::string>
  [[nodiscard]] std::vector<T> get_list(std::string_view key) const {
    std::vector<T> list;
    for_each_element(key, [&](const Value& element) { list.push_back(convert<T>(element)); });
    return list;
  }

  /// Returns the elements of a list, each converted to `T`, or `fallback` if the key has no value.
  /// @code
  /// ARGUMENT_SUPPLIER(argosy::ClassContext& context) { return context.config().get_list<int>("db.versions", {15, 16});
  /// }
  /// @endcode
  /// @throws Error if an element is empty or cannot be represented as a `T`.
  template <detail::ConfigValue T = std::string>
  [[nodiscard]] std::vector<T> get_list(std::string_view key, std::vector<T> fallback) const {
    if (contains(key)) return get_list<T>(key);
    return fallback;
  }

 private:
  friend struct detail::Access;

  // The whole value of a setting, or one element of it.
  struct Value {
    std::string_view key;
    std::string_view text;
    // The position of the element, counted from 1, or 0 for a whole value.
    std::size_t element;
  };

  template <class T>
  [[nodiscard]] static T convert(const Value& value) {
    if constexpr (std::is_same_v<T, std::string>) {
      return std::string(value.text);
    } else if constexpr (std::is_same_v<T, bool>) {
      return boolean(value);
    } else if constexpr (std::is_floating_point_v<T>) {
      return static_cast<T>(floating(value));
    } else if constexpr (std::is_signed_v<T>) {
      return static_cast<T>(signed_integer(value, sizeof(T)));
    } else if constexpr (std::is_unsigned_v<T>) {
      return static_cast<T>(unsigned_integer(value, sizeof(T)));
    } else {
      using Ticks = typename T::rep;
      return T(static_cast<Ticks>(ticks(value, T::period::num, T::period::den, std::is_integral_v<Ticks>)));
    }
  }

  [[nodiscard]] const std::string* find(std::string_view key) const;
  [[nodiscard]] const std::string& text(std::string_view key) const;
  void for_each_element(std::string_view key, detail::FunctionRef<void(const Value&)> use) const;

  [[noreturn]] static void throw_wrong_type(const Value& value, std::string_view wanted);
  [[nodiscard]] static bool boolean(const Value& value);
  [[nodiscard]] static double floating(const Value& value);
  [[nodiscard]] static long long signed_integer(const Value& value, std::size_t bytes);
  [[nodiscard]] static unsigned long long unsigned_integer(const Value& value, std::size_t bytes);
  [[nodiscard]] static long double ticks(const Value& value, long long numerator, long long denominator, bool whole);

  const detail::ConfigValues* values_;
  // It is null unless -D has set some key.
  detail::KeyUsage* usage_ = nullptr;
};

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
