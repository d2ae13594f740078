// Small operations on text.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace argosy::detail {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
/// What it puts in is not searched again.
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
std::string_view first_line(std::string_view text);

/// GitHub's runner obeys "##[command]" anywhere in a line. This puts a format's own spelling of `#` into each.
std::string without_legacy_commands(std::string_view text, std::string_view hash = "\\x23");

/// Puts `prefix` before each line.
std::string indent(std::string_view text, std::string_view prefix);

/// At most `limit` bytes of the text, and "..." where it was cut.
std::string shorten(std::string_view text, std::size_t limit);

/// The user's text inside one of our sentences: in quotes, on one line, and short.
std::string in_quotes(std::string_view text);

/// "1 test", "2 tests".
std::string count_of(std::size_t count, std::string_view noun);

/// One word for a POSIX shell.
std::string shell_word(std::string_view text);

}  // namespace argosy::detail
