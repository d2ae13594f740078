// Shows where two strings differ, in at most one screen of text.
#pragma once

#include <string>
#include <string_view>

namespace argosy::detail {

/// Returns the first difference with its context, or a line diff if a string has several lines. Returns an empty string
/// if the two are equal, or so short that the difference is obvious.
std::string text_difference(std::string_view left, std::string_view right);

}  // namespace argosy::detail
