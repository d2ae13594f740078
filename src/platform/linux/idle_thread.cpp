#include "platform/idle_thread.hpp"

#include "platform/linux/signal_masks.hpp"

namespace argosy::detail::platform {
namespace {

constinit thread_local sigset_t mask_before_idling{};

}  // namespace

IdleThread::IdleThread() {
  const sigset_t all = all_signals();
  pthread_sigmask(SIG_BLOCK, &all, &mask_before_idling);
}

IdleThread::~IdleThread() { pthread_sigmask(SIG_SETMASK, &mask_before_idling, nullptr); }

}  // namespace argosy::detail::platform
