// The lines of INFO and CAPTURE that are in force on this thread.
#pragma once

#include <string>

namespace argosy::detail {

/// Each line indented, behind a line feed.
std::string info_lines();

/// The same, with those that the exception being handled has unwound, which are then forgotten.
std::string take_unwound_info_lines();

void forget_unwound_info();

}  // namespace argosy::detail
