// Holds what one scope has printed, in a bounded amount of memory.
#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <string>
#include <string_view>

#include "platform/standard_streams.hpp"
#include "results/notes.hpp"

namespace argosy::detail {

/// Keeps the beginning and the end of each stream. Only empty() is thread-safe.
class KeptOutput {
 public:
  /// This many bytes are kept from the beginning of each stream, and as many from its end.
  static constexpr std::size_t kept_bytes = std::size_t{32} * 1024;

  void append(platform::Stream stream, std::string_view bytes);
  [[nodiscard]] bool empty() const { return !used_.load(std::memory_order_acquire); }
  /// Returns the text as valid UTF-8, with a note in place of the part that was left out.
  [[nodiscard]] OutputText copy() const;
  /// Returns the same as copy(), and empties this object.
  OutputText take();
  /// Writes the text to the real standard error. This is safe in a signal handler.
  void write_from_signal_handler() const;

  /// The key of the scope that the output belongs to, or 0.
  ScopeKey scope = 0;

 private:
  struct Text {
    std::string head;
    std::string tail;
    std::size_t size = 0;
  };

  using Streams = std::array<Text, 2>;

  // Most scopes print nothing, so this stays null until the first text arrives.
  std::unique_ptr<Streams> streams_;
  std::atomic<bool> used_ = false;
};

}  // namespace argosy::detail
