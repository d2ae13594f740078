#include "text/nearest.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// Only this much of each text is compared, because the time for a comparison grows with the square of the length.
constexpr std::size_t compared_bytes = 200;

// Returns the Levenshtein distance. Only one row of the usual table is kept.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t column = 1; column <= b.size(); ++column) {
      const std::size_t replaced = diagonal + (letter == b[column - 1] ? 0 : 1);
      diagonal = row[column];
      row[column] = std::min({replaced, diagonal + 1, row[column - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

Nearest::Nearest(std::string_view word) : word_(lower_case(word.substr(0, compared_bytes))) {}

void Nearest::consider(std::string_view candidate, std::string_view answer) {
  const std::size_t distance = edit_distance(word_, lower_case(candidate.substr(0, compared_bytes)));
  if (distance >= distance_) return;
  distance_ = distance;
  best_ = answer;
}

bool Nearest::is_close() const { return distance_ <= std::max<std::size_t>(2, word_.size() / 3); }

}  // namespace argosy::detail
