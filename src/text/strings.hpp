// Small operations on text. None of them depends on the locale.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace argosy::detail {

/// Returns the text without the ASCII white space at its start and end.
std::string_view trim(std::string_view text);

/// Returns the text with its ASCII letters in lower case.
std::string lower_case(std::string_view text);

/// Returns the parts between the separators, including empty ones. There is always at least one part.
std::vector<std::string_view> split(std::string_view text, char separator);

/// Returns the parts in one text, with `separator` between each two.
std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// Replaces each `from`, which must not be empty, with `to`. The inserted text is not searched again.
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// Returns the text before the first line feed, or the whole text if it has none.
std::string_view first_line(std::string_view text);

/// Puts `prefix` at the start of the text and after each line feed.
std::string indent(std::string_view text, std::string_view prefix);

/// Returns the text if it has at most `limit` bytes. Otherwise cuts it to at most `limit` bytes, without splitting a
/// character, and appends "...".
std::string shorten(std::string_view text, std::size_t limit);

/// Prepares a user's text for use inside a message: shortens it, escapes it to fit on one line, and puts it in quotes.
std::string in_quotes(std::string_view text);

/// Returns the number with the noun in the singular or the plural, as in "1 test" and "2 tests".
std::string count_of(std::size_t count, std::string_view noun);

}  // namespace argosy::detail
