// Hands the start of a child process to the launch thread. launch_thread.cpp explains the mechanism.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <sys/types.h>

#include <vector>

namespace argosy::detail::platform {

/// Calls `create_process` with all signals blocked, and returns its result and its errno. If possible, the call is made
/// on the launch thread, which then has only the given descriptors, under their usual numbers. Negative numbers in the
/// list are ignored. The child must still close any others, in case the calling thread had to make the call itself.
pid_t launch(std::vector<int> descriptors, FunctionRef<pid_t()> create_process);

}  // namespace argosy::detail::platform
