// Pipes that carry no data. Their ends tell helper processes who is still alive, however the others die.
#pragma once

#include <chrono>

#include "platform/descriptors.hpp"

namespace argosy::detail::platform {

struct LivenessPipes {
  /// Held open by this process alone. Keepers stop their programs at its end.
  Pipe owner;
  /// Held open by this process and its keepers. Janitors remove their directories at its end.
  Pipe users;
  /// Held open by all of them. In a worker, the runner has the other end, and waits for it before it goes on.
  Pipe everyone;
};

/// Made on first use. A child that a test forks holds none of them.
const LivenessPipes& liveness_pipes();

/// A fork that does.
pid_t fork_with_liveness_pipes();

/// For a process that is about to end: has the helpers clean up now, and waits for them for a while.
void release_helpers();

/// How long anyone waits for the helpers of a dead process.
inline constexpr std::chrono::seconds helpers_patience{30};

/// Takes a helper out of reach of the terminal's Ctrl-C, unless Bazel, which forbids that, runs the tests.
bool may_leave_process_group();

}  // namespace argosy::detail::platform
