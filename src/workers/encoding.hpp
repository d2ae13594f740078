// Messages as bytes: each behind its length.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <string>

#include "workers/protocol.hpp"

namespace argosy::detail {

void append_message(std::string& bytes, const ToWorker& message);
void append_message(std::string& bytes, const ToParent& message);

/// Hands over each whole message, and takes it out of `bytes`. Throws an Error for bytes that are no message.
void take_orders(std::string& bytes, FunctionRef<void(ToWorker&)> receive);
void take_messages(std::string& bytes, FunctionRef<void(ToParent&)> receive);

}  // namespace argosy::detail
