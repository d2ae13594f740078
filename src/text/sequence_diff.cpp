#include "text/sequence_diff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

namespace argosy::detail {
namespace {

constexpr std::size_t context_parts = 2;
constexpr std::size_t max_shown_parts = 24;
// Aligning parts takes quadratic time, so only this many parts after the first difference are aligned.
constexpr std::size_t aligned_parts = 300;

using Parts = std::span<const std::string_view>;

struct Edit {
  char mark;
  std::string_view part;
  std::size_t left_number;
};

// Computes the edits that turn `left` into `right`, from their longest common subsequence.
std::vector<Edit> align(Parts left, Parts right, std::size_t first_number) {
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

std::string render(const std::vector<Edit>& edits, bool complete, std::string_view unit,
                   std::string (*show)(std::string_view)) {
  const auto is_change = [](const Edit& edit) { return edit.mark != ' '; };
  std::string text;
  std::size_t shown = 0;
  bool after_gap = true;
  for (std::size_t at = 0; at < edits.size(); ++at) {
    const std::size_t from = at - std::min(at, context_parts);
    const auto around = std::span(edits).subspan(from, std::min(edits.size(), at + context_parts + 1) - from);
    if (std::none_of(around.begin(), around.end(), is_change)) {
      after_gap = true;
      continue;
    }
    if (shown++ == max_shown_parts) return text + "\n  (more differences follow)";
    if (after_gap) text += fmt::format("\n  @ {} {}", unit, edits[at].left_number);
    after_gap = false;
    text += fmt::format("\n  {} {}", edits[at].mark, show(edits[at].part));
  }
  return complete ? text : text + "\n  (more differences may follow)";
}

}  // namespace

std::string sequence_diff(Parts left, Parts right, std::string_view unit, std::string (*show)(std::string_view part)) {
  const auto same_start = static_cast<std::size_t>(
      std::mismatch(left.begin(), left.end(), right.begin(), right.end()).first - left.begin());
  const auto differing = static_cast<std::ptrdiff_t>(same_start);
  const auto same_end = static_cast<std::size_t>(
      std::mismatch(left.rbegin(), left.rend() - differing, right.rbegin(), right.rend() - differing).first -
      left.rbegin());
  const std::size_t skipped = same_start - std::min(same_start, context_parts);
  const std::size_t dropped = same_end - std::min(same_end, context_parts);
  left = left.subspan(skipped, left.size() - skipped - dropped);
  right = right.subspan(skipped, right.size() - skipped - dropped);

  const bool complete = std::max(left.size(), right.size()) <= aligned_parts;
  std::vector<Edit> edits = align(left.first(std::min(left.size(), aligned_parts)),
                                  right.first(std::min(right.size(), aligned_parts)), skipped + 1);
  // Drop the edits near the cut. Parts there may look changed only because their counterparts lie beyond it.
  if (!complete) edits.resize(aligned_parts / 2);
  return render(edits, complete, unit, show);
}

}  // namespace argosy::detail
