// How the helper processes learn that it is time to clean up.
//
// A process that is killed cannot tell anyone, but the kernel closes its descriptors, and the reader of a pipe sees
// end-of-file when the last write end has been closed. A liveness pipe is used only for that. Three of them put the
// cleanup in order, however the owner dies. The owner is the process that runs the tests, which may be a worker.
//
//   pipe                write end is held by              at end-of-file
//   owner               the owner                         each process guard stops its program
//   owner_and_guards    the owner and its process guards  the directory cleaner removes the directories
//   owner_and_helpers   those and the directory cleaner   whoever waits for the cleanup goes on
//
// So a directory is removed only after the programs that may use it have ended. If the owner is a worker, its parent
// process reads the third pipe, and waits for the cleanup before it goes on. An owner that is about to end can start
// the same sequence early, by closing its write ends (run_cleanup_helpers() in cleanup.hpp). A child that a test forks
// closes the write ends immediately, since it would otherwise delay the cleanup for as long as it lives.
#pragma once

#include <chrono>

#include "platform/linux/descriptors.hpp"

namespace argosy::detail::platform {

/// The three pipes that are described above.
struct LivenessPipes {
  Pipe owner;
  Pipe owner_and_guards;
  /// In a worker, the read end is empty, because the parent process has it.
  Pipe owner_and_helpers;
};

/// Returns this process's pipes, which the first call creates. They are never destroyed.
const LivenessPipes& liveness_pipes();

/// The longest time that any process waits for a cleanup to finish.
inline constexpr std::chrono::seconds cleanup_time_limit{30};

}  // namespace argosy::detail::platform
