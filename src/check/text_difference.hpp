// Shows where two texts differ, within a screen.
#pragma once

#include <string>
#include <string_view>

namespace argosy::detail {

/// The first difference with its context, or for texts of several lines a diff. Empty for short or equal texts.
std::string text_difference(std::string_view left, std::string_view right);

}  // namespace argosy::detail
