// Identifies and blocks threads.
#pragma once

#include <cstdint>

namespace argosy::detail::platform {

/// Identifies a thread of this process. Only the code for each system knows what the value means.
enum class ThreadHandle : std::uintptr_t {};

/// Returns the handle of the calling thread.
ThreadHandle this_thread_handle();

/// Blocks the calling thread until the process ends. Safe in a signal handler.
[[noreturn]] void block_forever();

}  // namespace argosy::detail::platform
