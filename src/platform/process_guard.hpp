// The process behind a GuardedProcess.
#pragma once

#include <vector>

#include "platform/guarded_process.hpp"
#include "platform/liveness_pipes.hpp"

namespace argosy::detail::platform {

/// All that the keeper needs, made before the fork.
struct GuardTask {
  const Launch& launch;
  const GuardOptions& keeping;
  const LivenessPipes& lines;
  /// The keeper sends its news here, and takes the end of its input as the request to stop.
  int socket;
  int log;
  bool leaves_group;
  std::vector<char*> words = pointers_to(launch.words);
  std::vector<char*> environment = pointers_to(launch.environment);
};

struct GuardMessage {
  enum class Kind : int { started, failed, ended };  // NOLINT(performance-enum-size): so that no padding is sent

  Kind kind;
  /// The program's id, the errno, or the status from waitpid.
  int value;
};

/// For the child of a fork, with all signals blocked. Its parent has threads, so it makes system calls and nothing
/// else.
[[noreturn]] void keep(const GuardTask& task);

}  // namespace argosy::detail::platform
