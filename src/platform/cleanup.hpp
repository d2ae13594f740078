// Cleans up for a process that must end without running its destructors, for example after a crash.
#pragma once

namespace argosy::detail::platform {

/// Kills the child processes that must not outlive this process, such as workers, and waits for them. Any thread that
/// starts a child process or asks for the status of one afterwards blocks forever, so the caller must end the process.
void kill_all_children();

/// Makes the helper processes stop the fixtures' programs and remove the temporary directories now, instead of when
/// this process ends. Waits up to 30 seconds for the helper processes to finish.
void run_cleanup_helpers();

}  // namespace argosy::detail::platform
