// Builds a long text without ever freeing memory.
#pragma once

#include <algorithm>
#include <list>
#include <string>
#include <string_view>

namespace argosy::detail {

/// A text that grows by adding pieces, whereas a std::string would free its old buffer. Reports are also finished after
/// a crash, and the crashed thread may hold the allocator's lock for the memory that it allocated.
class PiecewiseText {
 public:
  /// Appends `text`.
  PiecewiseText& operator+=(std::string_view text) {
    constexpr std::size_t max_reserved_size = 65536;
    if (pieces_.empty() || pieces_.back().size() + text.size() > pieces_.back().capacity())
      pieces_.emplace_back().reserve(std::max(text.size(), std::min(size_, max_reserved_size)));
    pieces_.back() += text;
    size_ += text.size();
    return *this;
  }

  /// Returns whether the text has no bytes.
  [[nodiscard]] bool empty() const { return size_ == 0; }
  /// Returns the pieces that make up the text, in order.
  [[nodiscard]] const std::list<std::string>& pieces() const { return pieces_; }

  /// Returns a copy of the text in one piece.
  [[nodiscard]] std::string whole() const {
    std::string text;
    text.reserve(size_);
    for (const std::string& piece : pieces_) text += piece;
    return text;
  }

 private:
  std::list<std::string> pieces_;
  std::size_t size_ = 0;
};

}  // namespace argosy::detail
