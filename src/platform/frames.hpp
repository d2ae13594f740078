// The return addresses on a thread's stack.
#pragma once

#include <pthread.h>

#include <array>
#include <cstddef>
#include <cstdint>

namespace argosy::detail::platform {

/// Innermost first. Each address lies within its call or its faulting instruction.
struct Frames {
  std::array<std::uintptr_t, 64> addresses{};
  std::size_t count = 0;
};

/// In a signal handler it starts at the interrupted code. It allocates nothing, but may fault on a damaged stack.
void collect_frames(Frames& frames);

using ThreadHandle = pthread_t;

inline ThreadHandle this_thread_handle() { return pthread_self(); }

/// Interrupts the thread, which must not end meanwhile. Empty where it does not answer at once. One call at a time.
Frames frames_of(ThreadHandle thread);

}  // namespace argosy::detail::platform
