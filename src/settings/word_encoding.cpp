#include "settings/word_encoding.hpp"

#include <fmt/format.h>

#include <charconv>

namespace argosy::detail {

std::string encode_word(std::string_view word) {
  if (word.empty()) return "%";
  constexpr std::string_view kept = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-=";
  std::string text;
  for (const char byte : word) {
    if (kept.find(byte) != std::string_view::npos) {
      text += byte;
    } else {
      text += fmt::format("%{:02x}", static_cast<unsigned char>(byte));
    }
  }
  return text;
}

std::string decode_word(std::string_view text) {
  std::string word;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '%') {
      word += text[at];
      continue;
    }
    const std::string_view digits = text.substr(at + 1, 2);
    unsigned char byte = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ec == std::errc())
      word += static_cast<char>(byte);
    at += digits.size();
  }
  return word;
}

}  // namespace argosy::detail
