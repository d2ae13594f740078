#include "platform/parent_channel.hpp"

#include <fcntl.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>

#include "platform/linux/worker_channel.hpp"
#include "platform/process.hpp"

namespace argosy::detail::platform {

ParentChannel* ParentChannel::get() {
  static ParentChannel* const instance =
      channel_to_parent() != nullptr ? new ParentChannel(*channel_to_parent()) : nullptr;
  return instance;
}

std::size_t ParentChannel::run_number() const { return channel_->run_number; }

void ParentChannel::send(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t sent = ::send(channel_->socket.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) exit_now(1);
    if (sent > 0) bytes.remove_prefix(static_cast<std::size_t>(sent));
  }
}

void ParentChannel::receive(std::string& received, bool wait) const {
  if (channel_->receive(received, wait) == WorkerChannel::Received::closed) exit_now(1);
}

Watch ParentChannel::watch() const { return {channel_->socket.get()}; }

// This copies the memory map through a buffer on the stack, because own_memory_map() allocates.
void ParentChannel::write_crash_report(const Crash& crash) const {
  const int report = channel_->crash_report.get();
  write_all(report, {reinterpret_cast<const char*>(&crash), sizeof crash});
  const Descriptor map(open("/proc/self/maps", O_RDONLY | O_CLOEXEC));
  std::array<char, 1024> piece{};
  for (ssize_t size = 0; (size = read(map.get(), piece.data(), piece.size())) > 0;)
    write_all(report, {piece.data(), static_cast<std::size_t>(size)});
}

}  // namespace argosy::detail::platform
