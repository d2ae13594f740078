// Makes text safe to print, whatever bytes it holds. A stray byte is one that is not part of a valid UTF-8 character.
#pragma once

#include <string>
#include <string_view>

namespace argosy::detail {

/// Returns whether a reader could not recognise the character in print. That is true of control characters, of those
/// that show nothing, look like a space or reorder the text, and of numbers that are not characters.
bool is_invisible(char32_t code);

/// Appends an escape such as `\n`, `\x1b` or `\u{200b}`. If `is_byte` is true, `code` is a byte and never gets `\u`.
void append_escape(std::string& text, char32_t code, bool is_byte);

/// Escapes stray bytes and nothing else, so that the result is valid UTF-8.
std::string escape_invalid_utf8(std::string_view text);

/// Escapes stray bytes and control characters, so that the text can neither control a terminal nor make an XML document
/// invalid. Line feeds and tabs are kept.
std::string escape_controls(std::string_view text);

/// Escapes the same characters as escape_controls(), and line feeds and tabs too.
std::string escape_for_one_line(std::string_view text);

/// Replaces the second `#` of each "##[" with `hash`, which should be the output format's escape for that character.
/// Otherwise GitHub Actions would obey a "##[command]" that appears anywhere in a line of output.
std::string escape_github_commands(std::string_view text, std::string_view hash = "\\x23");

/// Returns the text as one word for a shell, with quotes if it needs them. Text that cannot be printed gets the $'...'
/// form, with octal escapes.
std::string quote_for_shell(std::string_view text);

}  // namespace argosy::detail
