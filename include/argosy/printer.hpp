// How values appear in failure messages and in the names of arguments.
#pragma once

#include <argosy/detail/print.hpp>

#include <string>

namespace argosy {

/// Specialise it with `static std::string print(const T&)` to say how a T is shown. It wins over `operator<<`.
template <class T>
struct Printer {};

/// The value as a failed check would show it: bounded in size, and just the type's name where there is no printer.
template <class T>
[[nodiscard]] std::string to_text(const T& value) {
  return detail::text_for(detail::printable(value));
}

}  // namespace argosy
