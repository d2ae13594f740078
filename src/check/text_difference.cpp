#include "check/text_difference.hpp"

#include <argosy/printer.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <vector>

#include "text/columns.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

// In strings up to this length, a reader sees the difference without help.
constexpr std::size_t obvious_length = 16;
constexpr std::size_t excerpt_context = 24;
constexpr std::size_t line_width = 100;
constexpr std::size_t context_lines = 2;
constexpr std::size_t max_shown_lines = 24;
// Aligning lines takes quadratic time, so only this many lines after the first difference are aligned.
constexpr std::size_t aligned_lines = 300;

using Lines = std::span<const std::string_view>;

struct Edit {
  char mark;
  std::string_view line;
  std::size_t left_number;
};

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

// Computes the edits that turn `left` into `right`, from their longest common subsequence.
std::vector<Edit> align(Lines left, Lines right, std::size_t first_number) {
  std::vector<std::vector<std::size_t>> common(left.size() + 1, std::vector<std::size_t>(right.size() + 1));
  for (std::size_t l = left.size(); l-- > 0;) {
    for (std::size_t r = right.size(); r-- > 0;) {
      common[l][r] = left[l] == right[r] ? common[l + 1][r + 1] + 1 : std::max(common[l + 1][r], common[l][r + 1]);
    }
  }
  std::vector<Edit> edits;
  for (std::size_t l = 0, r = 0; l < left.size() || r < right.size();) {
    const std::size_t number = first_number + l;
    if (l < left.size() && r < right.size() && left[l] == right[r]) {
      edits.push_back({' ', left[l++], number});
      ++r;
    } else if (r == right.size() || (l < left.size() && common[l + 1][r] >= common[l][r + 1])) {
      edits.push_back({'-', left[l++], number});
    } else {
      edits.push_back({'+', right[r++], number});
    }
  }
  return edits;
}

std::string render(const std::vector<Edit>& edits, bool complete) {
  const auto is_change = [](const Edit& edit) { return edit.mark != ' '; };
  std::string text;
  std::size_t shown = 0;
  bool after_gap = true;
  for (std::size_t at = 0; at < edits.size(); ++at) {
    const std::size_t from = at - std::min(at, context_lines);
    const auto around = std::span(edits).subspan(from, std::min(edits.size(), at + context_lines + 1) - from);
    if (std::none_of(around.begin(), around.end(), is_change)) {
      after_gap = true;
      continue;
    }
    if (shown++ == max_shown_lines) return text + "\n  (more differences follow)";
    if (after_gap) text += fmt::format("\n  @ line {}", edits[at].left_number);
    after_gap = false;
    text += fmt::format("\n  {} {}", edits[at].mark, to_text(shorten(edits[at].line, line_width)));
  }
  return complete ? text : text + "\n  (more differences may follow)";
}

std::string line_diff(std::string_view left_text, std::string_view right_text, std::size_t index) {
  const std::vector<std::string_view> left_lines = split(left_text, '\n');
  const std::vector<std::string_view> right_lines = split(right_text, '\n');
  Lines left(left_lines);
  Lines right(right_lines);
  const auto same_start = static_cast<std::size_t>(
      std::mismatch(left.begin(), left.end(), right.begin(), right.end()).first - left.begin());
  const auto differing = static_cast<std::ptrdiff_t>(same_start);
  const auto same_end = static_cast<std::size_t>(
      std::mismatch(left.rbegin(), left.rend() - differing, right.rbegin(), right.rend() - differing).first -
      left.rbegin());
  const std::size_t skipped = same_start - std::min(same_start, context_lines);
  const std::size_t dropped = same_end - std::min(same_end, context_lines);
  left = left.subspan(skipped, left.size() - skipped - dropped);
  right = right.subspan(skipped, right.size() - skipped - dropped);

  const bool complete = std::max(left.size(), right.size()) <= aligned_lines;
  std::vector<Edit> edits = align(left.first(std::min(left.size(), aligned_lines)),
                                  right.first(std::min(right.size(), aligned_lines)), skipped + 1);
  // Drop the edits near the cut. Lines there may look changed only because their counterparts lie beyond it.
  if (!complete) edits.resize(aligned_lines / 2);
  std::string text = "line diff (- left, + right):" + render(edits, complete);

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
