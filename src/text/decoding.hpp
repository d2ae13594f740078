// Decodes text files in the forms in which editors on any system save them.
#pragma once

#include <string>
#include <string_view>

namespace argosy::detail {

/// Converts UTF-8, UTF-16 or UTF-32 to UTF-8, removes byte-order marks, and turns every line ending into a line feed.
/// Invalid UTF-8 is kept as it is. Throws an Error for invalid UTF-16 or UTF-32.
std::string decode_text(std::string_view bytes);

}  // namespace argosy::detail
