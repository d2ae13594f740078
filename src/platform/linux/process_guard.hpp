// The process guard: the helper process behind each GuardedProcess, which ps shows as argosy-guard.
//
//   test program  <--- socket --->  process guard  --- output pipe ---  program  ---  its descendants
//
// A program that a test starts must end with all its descendants, even if the test program is killed. The kernel's
// parent-death signal cannot do that alone, because it fires when the thread that forked ends, and it does not reach
// grandchildren. So the test program forks a process guard, and the guard starts the program. The guard is a subreaper:
// a descendant whose parent has ended becomes the guard's child, so none can escape. While the program runs, the guard
// copies its output to the log and reports its end over the socket. The guard stops the program when the test program
// shuts down the socket, or when the `owner` pipe of liveness_pipes.hpp shows that the test program has died. It sends
// the stop signal to the program, then to each orphan, and after the grace period SIGKILL to all. It exits when it has
// no child left. If the guard itself is killed, the parent-death signal kills the program.
//
// The guard follows the rules of helper_process.hpp, so all that needs memory is prepared before it starts, in a
// GuardTask.
#pragma once

#include <vector>

#include "platform/guarded_process.hpp"
#include "platform/linux/liveness_pipes.hpp"
#include "platform/linux/subprocess.hpp"

namespace argosy::detail::platform {

/// All that a process guard needs to know.
struct GuardTask {
  const Program& program;
  const GuardOptions& options;
  const LivenessPipes& liveness_pipes;
  /// The guard's end of the socket. The guard sends GuardMessages to it, and takes end-of-file as the request to stop.
  int socket;
  /// The file that receives the program's output.
  int log;
  /// The program's arguments and environment, in the form that execve takes.
  std::vector<char*> arguments = null_terminated_pointers(program.arguments);
  std::vector<char*> environment = null_terminated_pointers(program.environment);
};

/// What a process guard tells the test program. It sends either `failed`, or `started` and later `ended`.
struct GuardMessage {
  // NOLINTNEXTLINE(performance-enum-size): a smaller type would leave uninitialised padding in the message.
  enum class Kind : int { started, failed, ended };

  Kind kind;
  /// The program's process id for `started`, the errno for `failed`, or the status from waitpid for `ended`.
  int value;
};

/// Does the work of a process guard. Call it in a helper process that has the task's descriptors and liveness pipes.
void run_process_guard(const GuardTask& task);

}  // namespace argosy::detail::platform
