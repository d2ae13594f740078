#include "platform/wakeup.hpp"

#include <poll.h>
#include <sys/eventfd.h>

#include <cerrno>
#include <vector>

namespace argosy::detail::platform {

void wait_for(std::span<const Watch> watches, std::optional<std::chrono::milliseconds> longest) {
  std::vector<pollfd> polled;
  polled.reserve(watches.size());
  for (const Watch& watch : watches)
    polled.push_back({watch.descriptor, watch.for_writing ? short{POLLOUT} : short{POLLIN}, 0});
  poll(polled.data(), polled.size(), longest ? static_cast<int>(longest->count()) : -1);
}

Wakeup::Wakeup() : event_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {}

void Wakeup::ring() const {
  const int error = errno;
  eventfd_write(event_.get(), 1);
  errno = error;
}

void Wakeup::clear() const {
  eventfd_t count = 0;
  eventfd_read(event_.get(), &count);
}

const Wakeup& signal_wakeup() {
  static const Wakeup* const wakeup = new Wakeup;
  return *wakeup;
}

void park_thread() {
  while (true) pause();
}

}  // namespace argosy::detail::platform
