#include "text/utf8.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

namespace argosy::detail {
namespace {

bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code <= 0x9F); }

bool is_in(char32_t code, std::initializer_list<std::pair<char32_t, char32_t>> ranges) {
  return std::any_of(ranges.begin(), ranges.end(),
                     [code](const auto& range) { return code >= range.first && code <= range.second; });
}

std::size_t columns_of(char32_t code) {
  if (is_in(code, {{0x300, 0x36F}})) return 0;
  const bool wide = is_in(
      code,
      {{0x1100, 0x115F}, {0x2E80, 0xA4CF}, {0xAC00, 0xD7A3}, {0xF900, 0xFAFF}, {0xFE30, 0xFF60}, {0x1F000, 0x3FFFF}});
  return wide ? 2 : 1;
}

// No XML document can hold the last two.
bool steers(char32_t code) { return is_control(code) || code == 0xFFFE || code == 0xFFFF; }

template <class Predicate>
std::string escape_where(std::string_view text, Predicate needs_escape) {
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    const CodePoint point = first_code_point(text);
    if (!point.valid || needs_escape(point.value)) {
      append_escape(result, point.value, !point.valid);
    } else {
      result += text.substr(0, point.size);
    }
    text.remove_prefix(point.size);
  }
  return result;
}

}  // namespace

CodePoint first_code_point(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1, true};
  const CodePoint stray{lead, 1, false};
  if (lead < 0xC2 || lead > 0xF4) return stray;
  const std::size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < size) return stray;
  char32_t code = lead & (0x7FU >> size);
  for (const char byte : text.substr(1, size - 1)) {
    if (!is_continuation(byte)) return stray;
    code = (code << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr std::array<char32_t, 5> least_of_size{0, 0, 0x80, 0x800, 0x10000};
  if (code < least_of_size[size] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return stray;
  return {code, size, true};
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80U >> tail) | (code >> (6 * tail)));
  for (unsigned left = tail; left-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * left)) & 0x3FU));
}

std::size_t boundary_before(std::string_view text, std::size_t position) {
  if (position >= text.size()) return text.size();
  for (std::size_t back = 0; back <= std::min<std::size_t>(3, position); ++back) {
    if (!is_continuation(text[position - back])) return position - back;
  }
  return position;
}

std::optional<char32_t> from_surrogates(char32_t high, char32_t low) {
  if (high >> 10U != 0x36 || low >> 10U != 0x37) return std::nullopt;
  return 0x10000 + ((high & 0x3FFU) << 10U) + (low & 0x3FFU);
}

std::size_t count_columns(std::string_view text) {
  std::size_t columns = 0;
  for (; !text.empty(); text.remove_prefix(first_code_point(text).size))
    columns += columns_of(first_code_point(text).value);
  return columns;
}

std::string fit_columns(std::string_view text, std::size_t columns) {
  if (count_columns(text) <= columns) return std::string(text);
  const std::string_view dots = std::string_view("...").substr(0, columns);
  std::size_t end = 0;
  for (std::size_t used = dots.size();;) {
    const CodePoint point = first_code_point(text.substr(end));
    used += columns_of(point.value);
    if (used > columns) return std::string(text.substr(0, end)).append(dots);
    end += point.size;
  }
}

bool is_invisible(char32_t code) {
  if (code < 0xA0) return is_control(code);
  return is_in(code, {{0xA0, 0xA0},
                      {0xAD, 0xAD},
                      {0x2000, 0x200F},
                      {0x2028, 0x202F},
                      {0x205F, 0x206F},
                      {0x3000, 0x3000},
                      {0xD800, 0xDFFF},
                      {0xFEFF, 0xFEFF},
                      {0xFFFE, 0xFFFF},
                      {0x110000, 0xFFFFFFFF}});
}

void append_escape(std::string& text, char32_t code, bool is_byte) {
  const auto number = static_cast<unsigned>(code);
  switch (code) {
    case '\n': text += "\\n"; break;
    case '\r': text += "\\r"; break;
    case '\t': text += "\\t"; break;
    default: text += is_byte || code < 0x80 ? fmt::format("\\x{:02x}", number) : fmt::format("\\u{{{:x}}}", number);
  }
}

std::string visible(std::string_view text) {
  return escape_where(text, [](char32_t code) { return steers(code) && code != '\n' && code != '\t'; });
}

std::string visible_line(std::string_view text) { return escape_where(text, steers); }

std::string valid_utf8(std::string_view text) {
  return escape_where(text, [](char32_t /*code*/) { return false; });
}

}  // namespace argosy::detail
