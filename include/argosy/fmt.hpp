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

#include <iterator>
#include <string>

namespace argosy::detail {

template <class T>
  requires std::is_default_constructible_v<fmt::formatter<T>>
struct FormatterPrinter<T> {
  static void print(Writer& out, const T& value) {
    // With one byte more than its limit, the Writer notices that a long text was cut.
    std::string text;
    fmt::format_to_n(std::back_inserter(text), out.limit() + 1, "{}", value);
    out.text(text);
  }
};

}  // namespace argosy::detail

#include <argosy/detail/end_header.hpp>
