#include "text/columns.hpp"

#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

std::size_t columns_of(char32_t code) {
  const bool is_combining = is_in_ranges(code, {{0x300, 0x36F}});
  if (is_combining) return 0;
  const bool is_wide = is_in_ranges(
      code,
      {{0x1100, 0x115F}, {0x2E80, 0xA4CF}, {0xAC00, 0xD7A3}, {0xF900, 0xFAFF}, {0xFE30, 0xFF60}, {0x1F000, 0x3FFFF}});
  return is_wide ? 2 : 1;
}

}  // namespace

std::size_t count_columns(std::string_view text) {
  std::size_t columns = 0;
  while (!text.empty()) {
    const CodePoint point = first_code_point(text);
    columns += columns_of(point.value);
    text.remove_prefix(point.size);
  }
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

}  // namespace argosy::detail
