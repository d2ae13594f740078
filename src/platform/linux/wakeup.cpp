#include "platform/wakeup.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <vector>

#include "platform/linux/descriptors.hpp"

namespace argosy::detail::platform {

std::size_t wait_for_any(std::span<const Watch> watches, std::optional<std::chrono::milliseconds> timeout,
                         std::size_t first_counted) {
  // The watchdog waits here, and its first allocation would make malloc set up a heap for its thread. ServiceThread
  // says what that costs.
  std::array<pollfd, 8> on_stack{};
  std::vector<pollfd> on_heap(watches.size() > on_stack.size() ? watches.size() : 0);
  const std::span<pollfd> polled(on_heap.empty() ? on_stack.data() : on_heap.data(), watches.size());
  for (std::size_t index = 0; index < watches.size(); ++index) {
    const Watch& watch = watches[index];
    polled[index] = {static_cast<int>(watch.handle), watch.for_writing ? short{POLLOUT} : short{POLLIN}, 0};
  }
  poll(polled.data(), polled.size(), timeout ? static_cast<int>(timeout->count()) : -1);
  const std::span<pollfd> counted = polled.subspan(first_counted);
  return static_cast<std::size_t>(
      std::count_if(counted.begin(), counted.end(), [](const pollfd& one) { return one.revents != 0; }));
}

Wakeup::Wakeup() : handle_(Descriptor(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)).release()) {}

Wakeup::~Wakeup() {
  if (is_valid()) close(static_cast<int>(handle_));
}

// A signal handler must not change the errno of the code that it has interrupted.
void Wakeup::notify() const {
  const int saved_errno = errno;
  eventfd_write(static_cast<int>(handle_), 1);
  errno = saved_errno;
}

void Wakeup::clear() const {
  eventfd_t count = 0;
  eventfd_read(static_cast<int>(handle_), &count);
}

const Wakeup& signal_wakeup() {
  static const Wakeup* const wakeup = new Wakeup;
  return *wakeup;
}

}  // namespace argosy::detail::platform
