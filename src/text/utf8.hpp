// Reads and writes the characters of UTF-8 text, which may be invalid.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace argosy::detail {

/// One character of a text, or one byte that is not part of a valid character.
struct CodePoint {
  /// The number of the character, or the value of the byte.
  char32_t value;
  /// How many bytes of the text it takes. This is 1 for an invalid byte.
  std::size_t size;
  /// Whether it is a character.
  bool valid;
};

/// The code points from `first` to `last`, both included.
struct CodePointRange {
  char32_t first;
  char32_t last;
};

/// Decodes the start of `text`, which must not be empty. Overlong forms and surrogates are invalid.
CodePoint first_code_point(std::string_view text);

/// Appends the UTF-8 form of `code`, which must be at most U+10FFFF.
void append_utf8(std::string& text, char32_t code);

/// Returns the nearest position at or before `position` at which the text can be cut without splitting a character.
std::size_t boundary_before(std::string_view text, std::size_t position);

/// Returns the character that a UTF-16 surrogate pair stands for, or no value if the two units are not such a pair.
std::optional<char32_t> from_surrogates(char32_t high, char32_t low);

/// Returns whether `code` is a UTF-16 surrogate, which is not a character by itself.
inline bool is_surrogate(char32_t code) { return code >= 0xD800 && code <= 0xDFFF; }

/// Returns whether `code` lies in any of the ranges.
bool is_in_ranges(char32_t code, std::initializer_list<CodePointRange> ranges);

}  // namespace argosy::detail
