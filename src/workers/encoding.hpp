// Converts the messages of protocol.hpp to bytes and back. Each message is preceded by a mark and its length.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <string>

#include "workers/protocol.hpp"

namespace argosy::detail {

void append_message(std::string& bytes, const ToWorker& message);
void append_message(std::string& bytes, const ToParent& message);

/// Calls `receive` for each whole message in `bytes`, and removes those messages. A message that has only partly
/// arrived stays. Throws an Error for bytes that are not a message.
void take_messages_to_worker(std::string& bytes, FunctionRef<void(ToWorker&)> receive);
void take_messages_to_parent(std::string& bytes, FunctionRef<void(ToParent&)> receive);

}  // namespace argosy::detail
