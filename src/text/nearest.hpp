// Suggests what a mistyped word may have meant.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace argosy::detail {

/// Finds the candidate that is the fewest edits away from a word, ignoring letter case. In a tie, the earlier one wins.
class Nearest {
 public:
  /// Starts a search for `word`, with no candidates.
  explicit Nearest(std::string_view word);

  /// Adds a candidate.
  void consider(std::string_view candidate) { consider(candidate, candidate); }
  /// Adds a candidate, for which best() returns `answer` instead of the candidate itself.
  void consider(std::string_view candidate, std::string_view answer);
  /// Returns the nearest candidate, or an empty text if there has been none.
  [[nodiscard]] const std::string& best() const { return best_; }
  /// Returns whether the nearest candidate is near enough to be what was meant: within two edits, or within a third of
  /// the word's length.
  [[nodiscard]] bool is_close() const;

 private:
  std::string word_;
  std::string best_;
  std::size_t distance_ = std::string::npos;
};

}  // namespace argosy::detail
