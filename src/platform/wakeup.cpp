#include "platform/wakeup.hpp"

#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <cerrno>
#include <vector>

namespace argosy::detail::platform {

std::size_t wait_for(std::span<const Watch> watches, std::optional<std::chrono::milliseconds> longest,
                     std::size_t first) {
  std::array<pollfd, 8> few{};
  std::vector<pollfd> many(watches.size() > few.size() ? watches.size() : 0);
  const std::span<pollfd> polled(many.empty() ? few.data() : many.data(), watches.size());
  for (std::size_t at = 0; at < watches.size(); ++at)
    polled[at] = {watches[at].descriptor, watches[at].for_writing ? short{POLLOUT} : short{POLLIN}, 0};
  poll(polled.data(), polled.size(), longest ? static_cast<int>(longest->count()) : -1);
  const std::span<pollfd> counted = polled.subspan(first);
  return static_cast<std::size_t>(
      std::count_if(counted.begin(), counted.end(), [](const pollfd& one) { return one.revents != 0; }));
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
