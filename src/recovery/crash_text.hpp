// Puts the end of a process into words.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "platform/crash.hpp"

namespace argosy::detail {

/// A headline, with the stack below it.
std::string crash_text(const platform::Crash& death, const std::string& memory_map);

/// Lines to append to a message, without Argosy's own frames. Empty where none is left.
std::string stack_text(const platform::Frames& frames, const std::string& memory_map);

/// The message with no lines of stack_text().
std::string without_stack(std::string_view message);

/// A line to append to a message.
std::string lost_teardowns_text(const std::vector<std::string>& hooks);

}  // namespace argosy::detail
