// Suggests what a mistyped word may have meant.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace argosy::detail {

/// Finds the candidate that is the fewest edits away from a word.
class Nearest {
 public:
  explicit Nearest(std::string_view word);

  void consider(std::string_view candidate) { consider(candidate, candidate); }
  /// Compares one text, and answers with another.
  void consider(std::string_view candidate, std::string_view answer);
  /// Empty where nothing was considered.
  [[nodiscard]] const std::string& best() const { return best_; }
  /// Whether the best one could be what was meant.
  [[nodiscard]] bool is_close() const;

 private:
  std::string word_;
  std::string best_;
  std::size_t distance_ = std::string::npos;
};

}  // namespace argosy::detail
