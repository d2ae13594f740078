// Turns the number of a signal into what a user sees.
#pragma once

#include <string>

namespace argosy::detail::platform {

/// Returns a name such as "SIGSEGV", or a text such as "signal 40" if the signal has no name.
std::string signal_name(int signal);

/// Returns the exit code that a shell gives for a process that was killed by `signal`.
inline int exit_code_for_signal(int signal) { return 128 + signal; }

}  // namespace argosy::detail::platform
