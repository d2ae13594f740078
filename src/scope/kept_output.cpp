#include "scope/kept_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "text/escapes.hpp"

namespace argosy::detail {
namespace {

std::string_view last_bytes(std::string_view text) {
  return text.substr(text.size() - std::min(text.size(), KeptOutput::kept_bytes));
}

}  // namespace

void KeptOutput::append(platform::Stream stream, std::string_view bytes) {
  if (!streams_) streams_ = std::make_unique<Streams>();
  Text& text = streams_->at(static_cast<std::size_t>(stream));
  text.size += bytes.size();
  const std::size_t for_head = std::min(bytes.size(), kept_bytes - text.head.size());
  text.head += bytes.substr(0, for_head);
  text.tail += last_bytes(bytes.substr(for_head));
  // The tail is cut only when it has doubled, so that small writes stay cheap.
  if (text.tail.size() > 2 * kept_bytes) text.tail.erase(0, text.tail.size() - kept_bytes);
  used_.store(true, std::memory_order_release);
}

OutputText KeptOutput::copy() const {
  if (!streams_) return {};
  const auto whole = [](const Text& text) {
    const std::string_view tail = last_bytes(text.tail);
    const std::size_t missing = text.size - text.head.size() - tail.size();
    return escape_invalid_utf8(text.head + (missing > 0 ? fmt::format("\n[{} bytes left out]\n", missing) : "") +
                               std::string(tail));
  };
  return {whole(streams_->front()), whole(streams_->back())};
}

OutputText KeptOutput::take() {
  OutputText text = copy();
  used_.store(false, std::memory_order_relaxed);
  if (streams_) *streams_ = {};
  return text;
}

void KeptOutput::write_from_signal_handler() const {
  if (empty()) return;
  for (const Text& text : *streams_) {
    platform::write_from_signal_handler(platform::Stream::error, text.head);
    if (text.size > text.head.size() + text.tail.size())
      platform::write_from_signal_handler(platform::Stream::error, "\n[...]\n");
    platform::write_from_signal_handler(platform::Stream::error, text.tail);
  }
}

}  // namespace argosy::detail
