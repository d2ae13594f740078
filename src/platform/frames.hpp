// Collects the code addresses on a thread's stack. symbols.hpp turns them into names.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "platform/threads.hpp"

namespace argosy::detail::platform {

/// The innermost frames of a stack.
struct Frames {
  /// One address for each frame, innermost first. Each lies within the call instruction or the faulting instruction.
  std::array<std::uintptr_t, 64> addresses{};
  /// How many of the addresses are in use.
  std::size_t count = 0;
};

/// Stores the calling thread's stack in `frames`. In a signal handler, the frames start at the interrupted code. The
/// function allocates nothing, but it may crash if the stack is damaged.
void collect_frames(Frames& frames);

/// Interrupts another thread and returns its stack, or no frames if the thread does not answer within about 200 ms.
/// The thread must not end during the call, and calls must not overlap.
Frames frames_of(ThreadHandle thread);

}  // namespace argosy::detail::platform
