// Shows where two values differ, if only their printed forms are known.
#pragma once

#include <string>
#include <string_view>

namespace argosy::detail {

/// Returns a diff in the form of sequence_diff(). It compares the elements of two lists, sets or maps, and the lines of
/// anything else. The texts must differ.
std::string printed_diff(std::string_view left, std::string_view right);

}  // namespace argosy::detail
