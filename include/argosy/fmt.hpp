/// @file
/// Lets checks print the types that have an fmt formatter.
///
/// Include this header in every file that checks such a type, and link fmt. An argosy::Printer or an `operator<<` for
/// the type takes precedence over the formatter. Argosy prints most standard types without their formatters.
/// @ingroup printing
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/printer.hpp>

#include <fmt/format.h>

#include <array>

namespace argosy::detail {

template <class T>
  requires std::is_default_constructible_v<fmt::formatter<T>>
struct FormatterPrinter<T> {
  static void print(Writer& out, const T& value) {
    // The buffer is larger than any limit of a Writer, so the Writer still notices that a long text was cut.
    constexpr std::size_t buffer_size = 4096;
    std::array<char, buffer_size> buffer{};
    const auto result = fmt::format_to_n(buffer.data(), buffer.size(), "{}", value);
    out.text({buffer.data(), static_cast<std::size_t>(result.out - buffer.data())});
  }
};

}  // namespace argosy::detail

#include <argosy/detail/end_header.hpp>
