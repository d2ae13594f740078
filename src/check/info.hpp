// The lines that INFO and CAPTURE have added on this thread.
#pragma once

#include <string>

namespace argosy::detail {

/// Returns the current lines, ready to append to a message: each is indented and follows a line feed.
std::string info_lines();

/// Like info_lines(), but adds the lines whose blocks the current exception has left, and then forgets those.
std::string take_unwound_info_lines();

/// Forgets the lines whose blocks an exception has left. Call it when that exception will not be reported.
void forget_unwound_info();

}  // namespace argosy::detail
