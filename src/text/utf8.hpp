// Reads UTF-8 that may be broken, and makes what cannot be seen visible.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace argosy::detail {

struct CodePoint {
  char32_t value;
  std::size_t size;
  /// Where false, `value` is one stray byte.
  bool valid;
};

/// `text` must not be empty.
CodePoint first_code_point(std::string_view text);

void append_utf8(std::string& text, char32_t code);

/// The nearest position at or before `position` that does not split a character.
std::size_t boundary_before(std::string_view text, std::size_t position);

/// Empty where the two are no UTF-16 surrogate pair.
std::optional<char32_t> from_surrogates(char32_t high, char32_t low);

/// On a terminal. East Asian characters and emoji take two.
std::size_t count_columns(std::string_view text);

/// At most `columns` wide, with "..." where it was cut.
std::string fit_columns(std::string_view text, std::size_t columns);

/// Controls, and characters that show nothing, look like a space or reorder text.
bool is_invisible(char32_t code);

/// As `\n`, `\x1b` or `\u{200b}`.
void append_escape(std::string& text, char32_t code, bool is_byte);

/// Escapes stray bytes alone.
std::string valid_utf8(std::string_view text);

/// Escapes controls and stray bytes, so that text cannot steer a terminal. Line feeds and tabs stay.
std::string visible(std::string_view text);

/// The same, with line feeds and tabs escaped too.
std::string visible_line(std::string_view text);

}  // namespace argosy::detail
