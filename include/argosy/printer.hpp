/// @file
/// Controls how values appear in failure messages and in the names of arguments.
#pragma once

#include <argosy/detail/print.hpp>

#include <string>

namespace argosy {

/// Specialise this template to say how values of type `T` are printed.
/// @code
/// template <>
/// struct argosy::Printer<Status> {
///   static std::string print(const Status& status) { return "status " + std::to_string(status.code); }
/// };
/// @endcode
/// A specialisation takes precedence over `operator<<` and over the built-in printing. Declare it before the first
/// check of the type, in every file that checks the type. Concurrent tests may call `print` concurrently.
/// @ingroup printing
template <class T>
struct Printer {};

/// Returns `value` as a failed check would show it.
///
/// The text is cut at 400 bytes, 32 lines, 32 elements or 8 levels of nesting. A value that has no printer is shown as
/// the name of its type in braces. If a printer throws, the text says so instead.
/// @ingroup printing
template <class T>
[[nodiscard]] std::string to_text(const T& value) {
  return detail::text_for(detail::printable(value));
}

}  // namespace argosy
