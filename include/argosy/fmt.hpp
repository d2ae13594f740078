// Lets checks print types that have an fmt formatter. Include it in every file that checks such a type, and link fmt.
#pragma once

#include <argosy/printer.hpp>

#include <fmt/format.h>

#include <array>

namespace argosy::detail {

template <class T>
  requires std::is_default_constructible_v<fmt::formatter<T>>
struct FormatterPrinter<T> {
  static void print(Writer& out, const T& value) {
    constexpr std::size_t past_any_limit = 4096;
    std::array<char, past_any_limit> buffer{};
    const auto result = fmt::format_to_n(buffer.data(), buffer.size(), "{}", value);
    out.text({buffer.data(), static_cast<std::size_t>(result.out - buffer.data())});
  }
};

}  // namespace argosy::detail
