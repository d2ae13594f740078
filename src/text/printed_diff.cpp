#include "text/printed_diff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "text/escapes.hpp"
#include "text/sequence_diff.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t max_printed_part = 100;

using PrintedParts = std::vector<std::string_view>;

bool is_enclosed(std::string_view text, char open, char close) {
  return text.size() >= 2 && text.front() == open && text.back() == close;
}

std::string_view without_ends(std::string_view text) { return text.substr(1, text.size() - 2); }

// Splits at each ", " that is outside all quotes and brackets.
PrintedParts printed_elements(std::string_view text) {
  PrintedParts parts;
  std::size_t start = 0;
  int depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (quote != 0) {
      if (letter == '\\') ++at;
      if (letter == quote) quote = 0;
    } else if (letter == '"' || letter == '\'') {
      quote = letter;
    } else if (letter == '[' || letter == '{' || letter == '(') {
      ++depth;
    } else if (letter == ']' || letter == '}' || letter == ')') {
      --depth;
    } else if (depth == 0 && text.substr(at, 2) == ", ") {
      parts.push_back(text.substr(start, at - start));
      start = at + 2;
    }
  }
  if (!text.empty()) parts.push_back(text.substr(start));
  return parts;
}

// Splits at each line feed. In a quoted string, those are escapes.
PrintedParts printed_lines(std::string_view text) {
  if (!is_enclosed(text, '"', '"')) return split(text, '\n');
  PrintedParts parts;
  std::size_t start = 0;
  for (std::size_t at = text.find('\\'); at < text.size(); at = text.find('\\', at + 2)) {
    if (text.substr(at, 2) != "\\n") continue;
    parts.push_back(text.substr(start, at + 2 - start));
    start = at + 2;
  }
  parts.push_back(text.substr(start));
  return parts;
}

std::string shown_part(std::string_view part) { return escape_for_one_line(shorten(part, max_printed_part)); }

std::string excerpt_around(std::string_view text, std::size_t index) {
  constexpr std::size_t context = 30;
  const std::size_t from = boundary_before(text, index - std::min(index, context));
  return (from > 0 ? "..." : "") + escape_for_one_line(shorten(text.substr(from), 2 * context));
}

}  // namespace

std::string printed_diff(std::string_view left, std::string_view right) {
  const auto are_enclosed = [&](char open, char close) {
    return is_enclosed(left, open, close) && is_enclosed(right, open, close);
  };
  const bool has_elements = are_enclosed('[', ']') || are_enclosed('{', '}');
  const PrintedParts left_parts = has_elements ? printed_elements(without_ends(left)) : printed_lines(left);
  const PrintedParts right_parts = has_elements ? printed_elements(without_ends(right)) : printed_lines(right);
  std::string text = sequence_diff(left_parts, right_parts, has_elements ? "element" : "line", &shown_part);

  const auto [left_part, right_part] = std::ranges::mismatch(left_parts, right_parts);
  if (left_part == left_parts.end() || right_part == right_parts.end()) return text;
  const auto index = static_cast<std::size_t>(std::ranges::mismatch(*left_part, *right_part).in1 - left_part->begin());
  if (index <= max_printed_part / 2) return text;
  return text + fmt::format("\n  the first of them differs at byte {}:\n  - {}\n  + {}", index,
                            excerpt_around(*left_part, index), excerpt_around(*right_part, index));
}

}  // namespace argosy::detail
