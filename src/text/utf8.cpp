#include "text/utf8.hpp"

#include <algorithm>
#include <array>

namespace argosy::detail {
namespace {

// Each byte of a character after the first has the form 10xxxxxx.
bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

}  // namespace

CodePoint first_code_point(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1, true};
  const CodePoint invalid{lead, 1, false};
  if (lead < 0xC2 || lead > 0xF4) return invalid;
  const std::size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < size) return invalid;
  char32_t code = lead & (0x7FU >> size);
  for (const char byte : text.substr(1, size - 1)) {
    if (!is_continuation(byte)) return invalid;
    code = (code << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr std::array<char32_t, 5> smallest_code_by_size{0, 0, 0x80, 0x800, 0x10000};
  if (code < smallest_code_by_size[size] || code > 0x10FFFF || is_surrogate(code)) return invalid;
  return {code, size, true};
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned continuations = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  // The first byte starts with as many 1 bits as the character has bytes. Each later byte holds six bits of the code.
  text += static_cast<char>((0xFF80U >> continuations) | (code >> (6 * continuations)));
  for (unsigned left = continuations; left-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * left)) & 0x3FU));
}

std::size_t boundary_before(std::string_view text, std::size_t position) {
  if (position >= text.size()) return text.size();
  for (std::size_t back = 0; back <= std::min<std::size_t>(3, position); ++back) {
    if (!is_continuation(text[position - back])) return position - back;
  }
  return position;
}

std::optional<char32_t> from_surrogates(char32_t high, char32_t low) {
  if (high < 0xD800 || high > 0xDBFF || low < 0xDC00 || low > 0xDFFF) return std::nullopt;
  return 0x10000 + ((high - 0xD800) << 10U) + (low - 0xDC00);
}

bool is_in_ranges(char32_t code, std::initializer_list<CodePointRange> ranges) {
  return std::any_of(ranges.begin(), ranges.end(),
                     [code](const CodePointRange& range) { return code >= range.first && code <= range.last; });
}

}  // namespace argosy::detail
