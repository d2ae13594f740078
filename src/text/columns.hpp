// Measures how wide text is on a terminal.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace argosy::detail {

/// Returns how many columns the text takes. East Asian characters and emoji take two, and combining accents take none.
std::size_t count_columns(std::string_view text);

/// Returns the text if it fits into `columns`. Otherwise returns as much of its start as fits together with "...".
std::string fit_columns(std::string_view text, std::size_t columns);

}  // namespace argosy::detail
