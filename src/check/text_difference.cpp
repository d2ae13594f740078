#include "check/text_difference.hpp"

#include <argosy/printer.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "text/columns.hpp"
#include "text/sequence_diff.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

// In strings up to this length, a reader sees the difference without help.
constexpr std::size_t obvious_length = 16;
constexpr std::size_t excerpt_context = 24;
constexpr std::size_t line_width = 100;

std::string escaped(std::string_view text) {
  const std::string quoted = text_for(printable(text), 1000);
  return quoted.substr(1, quoted.size() - 2);
}

std::string excerpt(std::string_view text, std::size_t from, std::size_t difference) {
  const std::size_t to = boundary_before(text, difference + excerpt_context);
  return fmt::format("{}\"{}\"{}", from > 0 ? "..." : "", escaped(text.substr(from, to - from)),
                     to < text.size() ? "..." : "");
}

std::string first_difference(std::string_view left, std::string_view right, std::size_t index) {
  const std::size_t start = std::min(boundary_before(left, index), boundary_before(right, index));
  const std::size_t from = boundary_before(left, start - std::min(start, excerpt_context));
  const std::size_t column = (from > 0 ? 4 : 1) + count_columns(escaped(left.substr(from, start - from)));
  std::string text = fmt::format("first difference at index {}", index);
  if (left.size() != right.size()) text += fmt::format(" (sizes {} and {})", left.size(), right.size());
  return fmt::format("{}:\n  {}\n  {}\n  {}^", text, excerpt(left, from, start), excerpt(right, from, start),
                     std::string(column, ' '));
}

std::string line_diff(std::string_view left_text, std::string_view right_text, std::size_t index) {
  const std::vector<std::string_view> left_lines = split(left_text, '\n');
  const std::vector<std::string_view> right_lines = split(right_text, '\n');
  const auto show = [](std::string_view line) { return to_text(shorten(line, line_width)); };
  std::string text = "line diff (- left, + right):" + sequence_diff(left_lines, right_lines, "line", show);

  const std::size_t line_start = left_text.substr(0, index).rfind('\n') + 1;
  if (index - line_start > line_width / 2) text += "\n" + first_difference(left_text, right_text, index);
  return text;
}

bool has_lines(std::string_view text) { return text.find('\n') < text.size() - 1; }

}  // namespace

std::string text_difference(std::string_view left, std::string_view right) {
  if (left == right) return {};
  const auto index = static_cast<std::size_t>(
      std::mismatch(left.begin(), left.end(), right.begin(), right.end()).first - left.begin());
  if ((!left.empty() && has_lines(left)) || (!right.empty() && has_lines(right))) return line_diff(left, right, index);
  // A difference outside ASCII is pointed out even in short strings, because different characters can look alike.
  const bool is_ascii = static_cast<unsigned char>(index < left.size() ? left[index] : '\0') < 0x80 &&
                        static_cast<unsigned char>(index < right.size() ? right[index] : '\0') < 0x80;
  if (is_ascii && std::max(left.size(), right.size()) <= obvious_length) return {};
  return first_difference(left, right, index);
}

}  // namespace argosy::detail
