// Puts a label in front of a printed value.
#pragma once

#include <string>
#include <string_view>

#include "text/columns.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

/// Returns the label followed by the text. Further lines of the text, as in a printed matrix, start below its first.
inline std::string with_label(std::string_view label, std::string_view text) {
  return std::string(label) + replace_all(text, "\n", "\n" + std::string(count_columns(label), ' '));
}

}  // namespace argosy::detail
