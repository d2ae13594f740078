#include "platform/threads.hpp"

#include <pthread.h>
#include <unistd.h>

#include <bit>

namespace argosy::detail::platform {

ThreadHandle this_thread_handle() { return std::bit_cast<ThreadHandle>(pthread_self()); }

void block_forever() {
  while (true) pause();
}

}  // namespace argosy::detail::platform
