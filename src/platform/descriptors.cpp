#include "platform/descriptors.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>

namespace argosy::detail::platform {

Pipe::Pipe(bool reads_block) {
  std::array<int, 2> ends{-1, -1};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return;
  from = Descriptor(ends[0]);
  into = Descriptor(ends[1]);
  if (!reads_block) fcntl(from.get(), F_SETFL, O_NONBLOCK);
}

Descriptor memory_file() { return Descriptor(memfd_create("argosy", MFD_CLOEXEC)); }

std::string read_from(int descriptor, std::size_t offset) {
  struct stat status{};
  if (fstat(descriptor, &status) != 0 || std::cmp_less_equal(status.st_size, offset)) return {};
  std::string bytes(static_cast<std::size_t>(status.st_size) - offset, '\0');
  const ssize_t size = pread(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
  bytes.resize(size > 0 ? static_cast<std::size_t>(size) : 0);
  return bytes;
}

std::size_t bytes_in_pipe(int descriptor) {
  int waiting = 0;
  return ioctl(descriptor, FIONREAD, &waiting) == 0 ? static_cast<std::size_t>(waiting) : 0;
}

}  // namespace argosy::detail::platform
