#include "context/config.hpp"

#include <argosy/config.hpp>
#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <cmath>

#include "text/nearest.hpp"
#include "text/strings.hpp"
#include "text/values.hpp"

namespace argosy {
namespace {

[[noreturn]] void throw_wrong_type(std::string_view key, std::string_view value, std::string_view wanted) {
  throw Error(fmt::format("the setting {} is {}, but was read as {}", detail::in_quotes(key), detail::in_quotes(value),
                          wanted));
}

unsigned long long largest_unsigned(std::size_t bytes) {
  return bytes < sizeof(unsigned long long) ? (1ULL << (CHAR_BIT * bytes)) - 1 : ULLONG_MAX;
}

// This avoids std::floor, because the C library misreads a long double if Argosy is built with -mlong-double-64.
bool has_fraction(long double count) {
  constexpr long double largest = 9e18L;
  return std::abs(count) < largest && count != static_cast<long double>(static_cast<long long>(count));
}

template <class Integer>
Integer read_integer(std::string_view key, const std::string& value, Integer minimum, Integer maximum) {
  const std::optional<Integer> number = detail::parse_number<Integer>(value);
  if (!number || *number < minimum || *number > maximum)
    throw_wrong_type(key, value, fmt::format("a whole number from {} to {}", minimum, maximum));
  return *number;
}

}  // namespace

std::string detail::normalized_key(std::string_view key) {
  std::string normal = lower_case(trim(key));
  std::replace(normal.begin(), normal.end(), '_', '-');
  return normal;
}

std::string detail::variable_for(std::string_view key) {
  std::string name = "ARGOSY_";
  for (const char letter : normalized_key(key)) {
    name += letter == '.' || letter == '-'   ? '_'
            : letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A')
                                             : letter;
  }
  return name;
}

const std::string* detail::ConfigValues::find(std::string_view key) const {
  if (const auto value = values.find(normalized_key(key)); value != values.end()) return &value->second;
  const auto variable = variables.find(variable_for(key));
  return variable != variables.end() ? &variable->second : nullptr;
}

bool Config::contains(std::string_view key) const { return values_->find(key) != nullptr; }

std::string Config::get(std::string_view key, std::string_view fallback) const {
  return contains(key) ? text(key) : std::string(fallback);
}

std::string Config::text(std::string_view key) const {
  if (const std::string* value = values_->find(key)) return *value;
  detail::Nearest nearest(key);
  for (const auto& entry : values_->values) nearest.consider(entry.first);
  throw Error(fmt::format("the setting {} has no value: give it with -D {}=...{}", detail::in_quotes(key), key,
                          nearest.is_close() ? fmt::format(" (there is {})", detail::in_quotes(nearest.best())) : ""));
}

bool Config::boolean(std::string_view key) const {
  const std::string value = text(key);
  if (const std::optional<bool> truth = detail::parse_boolean(value)) return *truth;
  throw_wrong_type(key, value, "true or false");
}

double Config::floating(std::string_view key) const {
  const std::string value = text(key);
  if (const std::optional<double> number = detail::parse_number<double>(value)) return *number;
  throw_wrong_type(key, value, "a number such as 1.5");
}

long long Config::signed_integer(std::string_view key, std::size_t bytes) const {
  const auto maximum = static_cast<long long>(largest_unsigned(bytes) >> 1U);
  return read_integer(key, text(key), -maximum - 1, maximum);
}

unsigned long long Config::unsigned_integer(std::string_view key, std::size_t bytes) const {
  return read_integer(key, text(key), 0ULL, largest_unsigned(bytes));
}

long double Config::ticks(std::string_view key, long long numerator, long long denominator, bool whole) const {
  const std::string value = text(key);
  const std::optional<detail::Nanoseconds> duration = detail::parse_duration(value);
  if (!duration) throw_wrong_type(key, value, "a duration such as 30s or 250ms");
  const long double count = static_cast<long double>(duration->count()) * static_cast<long double>(denominator) /
                            (static_cast<long double>(numerator) * 1e9L);
  if (whole && has_fraction(count)) throw_wrong_type(key, value, "a duration type that is too coarse for it");
  return count;
}

}  // namespace argosy
