// Reads a text file as editors on any system save it.
#pragma once

#include <string>
#include <string_view>

namespace argosy::detail {

/// From UTF-8, UTF-16 or UTF-32 to UTF-8, with no byte-order mark and with line feeds alone. Bytes that are no UTF-8
/// stay as they are. Throws an Error for broken UTF-16 or UTF-32.
std::string decode_text(std::string_view bytes);

}  // namespace argosy::detail
