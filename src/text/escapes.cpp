#include "text/escapes.hpp"

#include <fmt/format.h>

#include "text/strings.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code <= 0x9F); }

// U+FFFE and U+FFFF are not control characters, but no XML document may contain them.
bool is_unsafe_to_print(char32_t code) { return is_control(code) || code == 0xFFFE || code == 0xFFFF; }

// Stray bytes are always escaped, whatever the predicate says.
template <class Predicate>
std::string escape_if(std::string_view text, Predicate needs_escape) {
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    const CodePoint point = first_code_point(text);
    if (!point.valid || needs_escape(point.value)) {
      append_escape(result, point.value, !point.valid);
    } else {
      result += text.substr(0, point.size);
    }
    text.remove_prefix(point.size);
  }
  return result;
}

}  // namespace

bool is_invisible(char32_t code) {
  if (code < 0xA0) return is_control(code);
  return is_in_ranges(code, {{0xA0, 0xA0},              // no-break space
                             {0xAD, 0xAD},              // soft hyphen
                             {0x2000, 0x200F},          // spaces, joiners and direction marks
                             {0x2028, 0x202F},          // line separators and direction overrides
                             {0x205F, 0x206F},          // invisible operators and direction isolates
                             {0x3000, 0x3000},          // ideographic space
                             {0xD800, 0xDFFF},          // surrogates
                             {0xFEFF, 0xFEFF},          // byte-order mark
                             {0xFFFE, 0xFFFF},          // non-characters
                             {0x110000, 0xFFFFFFFF}});  // beyond Unicode
}

void append_escape(std::string& text, char32_t code, bool is_byte) {
  const auto number = static_cast<unsigned>(code);
  switch (code) {
    case '\n': text += "\\n"; break;
    case '\r': text += "\\r"; break;
    case '\t': text += "\\t"; break;
    default: text += is_byte || code < 0x80 ? fmt::format("\\x{:02x}", number) : fmt::format("\\u{{{:x}}}", number);
  }
}

std::string escape_invalid_utf8(std::string_view text) {
  return escape_if(text, [](char32_t /*code*/) { return false; });
}

std::string escape_controls(std::string_view text) {
  return escape_if(text, [](char32_t code) { return is_unsafe_to_print(code) && code != '\n' && code != '\t'; });
}

std::string escape_for_one_line(std::string_view text) { return escape_if(text, is_unsafe_to_print); }

std::string escape_github_commands(std::string_view text, std::string_view hash) {
  return replace_all(text, "##[", "#" + std::string(hash) + "[");
}

std::string quote_for_shell(std::string_view text) {
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./:,@%";
  if (!text.empty() && text.find_first_not_of(plain) == std::string_view::npos) return std::string(text);
  const bool is_printable = escape_for_one_line(text) == text;
  if (is_printable) return "'" + replace_all(text, "'", "'\\''") + "'";
  std::string word = "$'";
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte < ' ' || byte > '~' || letter == '\'' || letter == '\\') {
      word += fmt::format("\\{:03o}", byte);
    } else {
      word += letter;
    }
  }
  return word + "'";
}

}  // namespace argosy::detail
