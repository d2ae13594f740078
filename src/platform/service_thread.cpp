#include "platform/service_thread.hpp"

#include <utility>

#include "platform/signals.hpp"

namespace argosy::detail::platform {

void ServiceThread::start(std::function<void()> work) {
  work_ = std::move(work);
  const auto enter = [](void* self) noexcept -> void* {
    static_cast<ServiceThread*>(self)->work_();
    return nullptr;
  };
  const BlockedSignals blocked(all_signals());
  if (pthread_t thread{}; pthread_create(&thread, nullptr, enter, this) == 0) thread_ = thread;
}

void ServiceThread::join() {
  if (thread_) pthread_join(*thread_, nullptr);
  thread_.reset();
}

}  // namespace argosy::detail::platform
