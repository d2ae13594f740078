// Starts the helper processes, which clean up even if the test program is killed: the process guards and the directory
// cleaner.
//
// A test must not notice them. A helper is therefore created with no signal for its end. Such a child raises no
// SIGCHLD, and wait() and waitpid(-1) neither return it nor wait for it. It is still a child of the test program, so it
// does not depend on an init process to reap it, which a container may lack.
//
// An exec would turn a helper into an ordinary child, so it stays a copy of the test program, which had threads. A lock
// that another thread held at the moment of the copy stays locked in the helper forever. So a helper follows the rules
// for a signal handler (see crash.cpp), and all that needs memory is prepared before it starts. The C library does
// not learn of the copy, and still counts the other threads. So a helper changes its user with plain system calls:
// setuid() would wait forever for a thread that was being created at the moment of the copy.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <sys/types.h>

#include <vector>

namespace argosy::detail::platform {

/// Starts a process that calls `work` and exits, and that ps shows as `name`. The process has all signals blocked, and
/// only the given descriptors. Returns its id, or -1 with errno set.
/// `shared_memory` may be the start of one shared mapping, which the helper then keeps.
pid_t start_helper_process(const char* name, std::vector<int> descriptors, FunctionRef<void()> work,
                           const void* shared_memory = nullptr);

/// Waits until a helper process has ended. Call it exactly once for each.
void await_helper_process(pid_t id);

/// Does what fork() does, for use inside a helper process. fork() itself would take locks, and would run the handlers
/// from pthread_atfork, which close descriptors whose numbers have been reused.
pid_t fork_in_helper_process();

}  // namespace argosy::detail::platform
