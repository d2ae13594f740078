// Aligns two sequences of texts, such as lines, and shows where they differ in at most one screen.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace argosy::detail {

/// Returns the changed parts and two parts around them, each on a line that starts with a line feed and two spaces.
/// A part has the mark `-` if only `left` has it, and `+` if only `right` has it. `unit` is the word for a part, such
/// as "line", and `show` returns the text to print for one.
std::string sequence_diff(std::span<const std::string_view> left, std::span<const std::string_view> right,
                          std::string_view unit, std::string (*show)(std::string_view part));

}  // namespace argosy::detail
