#include "text/decoding.hpp"

#include <argosy/error.hpp>

#include "text/strings.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

using namespace std::string_view_literals;

// `width` is the size of a code unit in bytes: 2 for UTF-16, or 4 for UTF-32.
std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  const auto invalid_text_error = [&] {
    return Error("it looks like UTF-" + std::to_string(8 * width) + ", but is not valid; save it as UTF-8");
  };
  const auto take_unit = [&] {
    if (bytes.size() < width) throw invalid_text_error();
    char32_t unit = 0;
    for (std::size_t at = 0; at < width; ++at)
      unit = (unit << 8U) | static_cast<unsigned char>(bytes[big_endian ? at : width - 1 - at]);
    bytes.remove_prefix(width);
    return unit;
  };
  std::string text;
  while (!bytes.empty()) {
    char32_t code = take_unit();
    if (width == 2 && is_surrogate(code)) code = from_surrogates(code, take_unit()).value_or(code);
    if (code > 0x10FFFF || is_surrogate(code)) throw invalid_text_error();
    append_utf8(text, code);
  }
  return text;
}

std::string to_utf8(std::string_view bytes) {
  // If there is no byte-order mark, the first character is assumed to be ASCII, and its NUL bytes show the encoding.
  const auto nuls_at = [&](std::size_t from, std::size_t count) {
    return bytes.size() >= from + count && bytes.substr(from, count) == "\0\0\0"sv.substr(0, count);
  };
  if (nuls_at(0, 2)) return from_wide(bytes, 4, true);
  if (nuls_at(2, 2)) return from_wide(bytes, 4, false);
  if (bytes.starts_with("\xFE\xFF") || nuls_at(0, 1)) return from_wide(bytes, 2, true);
  if (bytes.starts_with("\xFF\xFE") || nuls_at(1, 1)) return from_wide(bytes, 2, false);
  return std::string(bytes);
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  // A file that was made by joining others can have byte-order marks in the middle too.
  const std::string text = replace_all(to_utf8(bytes), "\xEF\xBB\xBF", "");
  return replace_all(replace_all(text, "\r\n", "\n"), "\r", "\n");
}

}  // namespace argosy::detail
