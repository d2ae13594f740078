#include "context/config.hpp"

#include <argosy/config.hpp>
#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <cmath>

#include "context/key_usage.hpp"
#include "text/nearest.hpp"
#include "text/strings.hpp"
#include "text/values.hpp"

namespace argosy {
namespace {

unsigned long long largest_unsigned(std::size_t bytes) {
  return bytes < sizeof(unsigned long long) ? (1ULL << (CHAR_BIT * bytes)) - 1 : ULLONG_MAX;
}

// This avoids std::floor, because the C library misreads a long double if Argosy is built with -mlong-double-64.
bool has_fraction(long double count) {
  constexpr long double largest = 9e18L;
  return std::abs(count) < largest && count != static_cast<long double>(static_cast<long long>(count));
}

template <class Integer>
std::string integer_range_text(Integer minimum, Integer maximum) {
  return fmt::format("a whole number from {} to {}", minimum, maximum);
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

const std::string* Config::find(std::string_view key) const {
  if (usage_ != nullptr) usage_->note_read(key);
  return values_->find(key);
}

bool Config::contains(std::string_view key) const { return find(key) != nullptr; }

std::string Config::get(std::string_view key, std::string_view fallback) const {
  const std::string* value = find(key);
  return value != nullptr ? *value : std::string(fallback);
}

const std::string& Config::text(std::string_view key) const {
  if (const std::string* value = find(key)) return *value;
  detail::Nearest nearest(key);
  for (const auto& entry : values_->values) nearest.consider(entry.first);
  throw Error(fmt::format("the setting {} has no value: give it with -D {}=...{}", detail::in_quotes(key), key,
                          nearest.is_close() ? fmt::format(" (there is {})", detail::in_quotes(nearest.best())) : ""));
}

void Config::for_each_element(std::string_view key, detail::FunctionRef<void(const Value&)> use) const {
  const std::string& list = text(key);
  const std::vector<std::string>& from_flags = values_->keys_from_flags;
  const bool is_given = std::ranges::find(from_flags, detail::normalized_key(key)) != from_flags.end() ||
                        values_->variables.contains(detail::variable_for(key));
  if (usage_ != nullptr && is_given) usage_->note_read(key, true);
  if (detail::trim(list).empty()) return;
  std::size_t position = 0;
  for (const std::string_view part : detail::split(list, ',')) {
    const Value element{key, detail::trim(part), ++position};
    if (element.text.empty()) {
      throw Error(fmt::format("element {} of the setting {} is empty: {} has a comma too many", position,
                              detail::in_quotes(key), detail::in_quotes(list)));
    }
    use(element);
  }
}

void Config::throw_wrong_type(const Value& value, std::string_view wanted) {
  throw Error(fmt::format("{}the setting {} is {}, but was read as {}",
                          value.element > 0 ? fmt::format("element {} of ", value.element) : "",
                          detail::in_quotes(value.key), detail::in_quotes(value.text), wanted));
}

bool Config::boolean(const Value& value) {
  if (const std::optional<bool> truth = detail::parse_boolean(value.text)) return *truth;
  throw_wrong_type(value, "true or false");
}

double Config::floating(const Value& value) {
  if (const std::optional<double> number = detail::parse_number<double>(value.text)) return *number;
  throw_wrong_type(value, "a number such as 1.5");
}

long long Config::signed_integer(const Value& value, std::size_t bytes) {
  const auto maximum = static_cast<long long>(largest_unsigned(bytes) >> 1U);
  const long long minimum = -maximum - 1;
  const std::optional<long long> number = detail::parse_number<long long>(value.text);
  if (!number || *number < minimum || *number > maximum) throw_wrong_type(value, integer_range_text(minimum, maximum));
  return *number;
}

unsigned long long Config::unsigned_integer(const Value& value, std::size_t bytes) {
  const unsigned long long maximum = largest_unsigned(bytes);
  const std::optional<unsigned long long> number = detail::parse_number<unsigned long long>(value.text);
  if (!number || *number > maximum) throw_wrong_type(value, integer_range_text(0ULL, maximum));
  return *number;
}

long double Config::ticks(const Value& value, long long numerator, long long denominator, bool whole) {
  const std::optional<detail::Nanoseconds> duration = detail::parse_duration(value.text);
  if (!duration) throw_wrong_type(value, "a duration such as 30s or 250ms");
  const long double count = static_cast<long double>(duration->count()) * static_cast<long double>(denominator) /
                            (static_cast<long double>(numerator) * 1e9L);
  if (whole && has_fraction(count)) throw_wrong_type(value, "a duration type that is too coarse for it");
  return count;
}

}  // namespace argosy
