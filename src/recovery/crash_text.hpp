// Words the failure messages for a crash or a stuck step.
#pragma once

#include <string>
#include <vector>

#include "platform/crash.hpp"
#include "platform/frames.hpp"
#include "results/process_end.hpp"

namespace argosy::detail {

/// Returns a headline with the stack below it. `memory_map` is that of the crashed process.
std::string crash_text(const platform::Crash& crash, const std::string& memory_map);

/// Returns the lines of a stack without Argosy's own frames, to append to a message. They are empty if no frame is
/// left.
std::string stack_text(const platform::Frames& frames, const std::string& memory_map);

/// Returns a line for each running step, to append to the message of a crash that has no culprit.
std::string running_steps_text(const std::vector<UnfinishedScope>& scopes);

/// Returns a line that names the lost teardowns, to append to a message.
std::string lost_teardowns_text(const std::vector<std::string>& hooks);

}  // namespace argosy::detail
