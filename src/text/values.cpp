#include "text/values.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <utility>

#include "text/strings.hpp"

namespace argosy::detail {

std::optional<bool> parse_boolean(std::string_view text) {
  const std::string word = lower_case(text);
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  return std::nullopt;
}

std::optional<Nanoseconds> parse_duration(std::string_view text) {
  if (text == "0") return Nanoseconds{0};
  static constexpr std::array<std::pair<std::string_view, double>, 7> units{
      {{"ns", 1}, {"us", 1e3}, {"ms", 1e6}, {"s", 1e9}, {"m", 60e9}, {"min", 60e9}, {"h", 3600e9}}};
  constexpr double hundred_years = 100 * 365 * 24 * 3600e9;
  const std::size_t unit_at = text.find_first_not_of("0123456789.");
  if (unit_at == std::string_view::npos) return std::nullopt;
  const std::optional<double> count = parse_number<double>(text.substr(0, unit_at));
  const std::string unit = lower_case(trim(text.substr(unit_at)));
  for (const auto& [name, nanoseconds] : units) {
    if (count && name == unit && *count * nanoseconds <= hundred_years)
      return Nanoseconds{std::llround(*count * nanoseconds)};
  }
  return std::nullopt;
}

std::string duration_text(Nanoseconds duration) {
  using namespace std::chrono_literals;
  if (duration < 1s) return fmt::format("{} ms", duration / 1ms);
  if (duration < 1min) return fmt::format("{:.2f} s", std::chrono::duration<double>(duration).count());
  return fmt::format("{} min {} s", duration / 1min, duration % 1min / 1s);
}

}  // namespace argosy::detail
