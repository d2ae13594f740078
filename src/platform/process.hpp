// Identifies and ends this process.
#pragma once

namespace argosy::detail::platform {

/// Ends the process without running destructors or exit handlers, and without flushing any stream.
[[noreturn]] void exit_now(int code);

/// Returns the id of the calling process. It tells the test program from a child that a test has forked.
long process_id();

/// Returns whether a debugger or another tracer is attached to the process with the given id.
bool is_debugged(long process = process_id());

}  // namespace argosy::detail::platform
