// What one scope has printed, in bounded memory.
#pragma once

#include <array>
#include <atomic>
#include <string>
#include <string_view>

#include "platform/process.hpp"

namespace argosy::detail {

struct OutputText {
  std::string out;
  std::string err;

  [[nodiscard]] bool empty() const { return out.empty() && err.empty(); }

  void append(const OutputText& later) {
    if (later.empty()) return;
    out += later.out;
    err += later.err;
  }
};

/// Not thread-safe, apart from empty().
class KeptOutput {
 public:
  /// Of each stream, this many bytes are kept from the start, and as many from the end.
  static constexpr std::size_t kept_bytes = std::size_t{32} * 1024;

  void append(platform::Stream stream, std::string_view bytes);
  [[nodiscard]] bool empty() const { return !used_.load(std::memory_order_acquire); }
  /// As valid UTF-8, with a note in the place of what was left out.
  [[nodiscard]] OutputText copy() const;
  /// The same, and it is empty afterwards.
  OutputText take();
  /// Writes it to the real standard error. Safe in a signal handler.
  void spill() const;

 private:
  struct Text {
    std::string head;
    std::string tail;
    std::size_t size = 0;
  };

  std::array<Text, 2> streams_;
  std::atomic<bool> used_ = false;
};

}  // namespace argosy::detail
