// Long text that is only appended to.
#pragma once

#include <algorithm>
#include <list>
#include <string>
#include <string_view>

namespace argosy::detail {

/// Growing it frees nothing. Reports are finished after a crash too, and the crashed thread may hold the lock that
/// freeing its memory needs.
class PiecewiseText {
 public:
  PiecewiseText& operator+=(std::string_view text) {
    constexpr std::size_t largest_step = 65536;
    if (pieces_.empty() || pieces_.back().size() + text.size() > pieces_.back().capacity())
      pieces_.emplace_back().reserve(std::max(text.size(), std::min(size_, largest_step)));
    pieces_.back() += text;
    size_ += text.size();
    return *this;
  }

  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] const std::list<std::string>& pieces() const { return pieces_; }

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
