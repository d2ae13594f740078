#include "platform/service_thread.hpp"

#include <pthread.h>

#include <bit>
#include <utility>

#include "platform/linux/signal_masks.hpp"

namespace argosy::detail::platform {

void ServiceThread::start(std::function<void()> work) {
  work_ = std::move(work);
  const auto run_work = [](void* self) noexcept -> void* {
    static_cast<ServiceThread*>(self)->work_();
    return nullptr;
  };
  // A new thread inherits the signal mask of the thread that creates it.
  const BlockedSignals blocked(all_signals());
  pthread_t thread{};
  if (pthread_create(&thread, nullptr, run_work, this) == 0) thread_ = std::bit_cast<ThreadHandle>(thread);
}

void ServiceThread::join() {
  if (thread_) pthread_join(std::bit_cast<pthread_t>(*thread_), nullptr);
  thread_.reset();
}

}  // namespace argosy::detail::platform
