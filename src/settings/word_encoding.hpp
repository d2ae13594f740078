// Hides the special characters of command-line words from CLI11.
//
// CLI11 gives a meaning to values such as "[a,b]", "[[aabb]]", "{}", "%%" and "++", and its versions differ in which
// ones. It has no setting to turn all of that off, so it gets only encoded words.
#pragma once

#include <string>
#include <string_view>

namespace argosy::detail {

/// Replaces each byte other than a letter, a digit, `-` and `=` with `%` and two hexadecimal digits. An empty word
/// becomes a lone `%`. A flag is thus unchanged, and still separated from its value.
std::string encode_word(std::string_view word);

/// Reverses encode_word(), for a whole word or for the value in it.
std::string decode_word(std::string_view text);

}  // namespace argosy::detail
