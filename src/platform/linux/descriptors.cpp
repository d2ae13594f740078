#include "platform/linux/descriptors.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <array>
#include <cerrno>

#include "platform/linux/signal_masks.hpp"

namespace argosy::detail::platform {

Descriptor::Descriptor(int number) : number_(number) {
  if (number < 0 || number > STDERR_FILENO) return;
  number_ = fcntl(number, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  close(number);
}

Pipe::Pipe(Reads reads) {
  std::array<int, 2> ends{-1, -1};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return;
  read_end = Descriptor(ends[0]);
  write_end = Descriptor(ends[1]);
  if (!read_end || !write_end) {
    read_end = Descriptor();
    write_end = Descriptor();
    return;
  }
  if (reads == Reads::non_blocking) fcntl(read_end.get(), F_SETFL, O_NONBLOCK);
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

void close_all_descriptors_except(std::span<const int> kept) {
  unsigned first = 0;
  const auto close_up_to = [&](unsigned last) {
    if (first > last || syscall(SYS_close_range, first, last, 0) == 0) return;
    // Kernels before 5.9 have no close_range.
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    for (rlim_t number = first; number <= last && number < limit.rlim_cur; ++number) close(static_cast<int>(number));
  };
  for (const int number : kept) {
    if (number < 0) continue;
    if (number > 0) close_up_to(static_cast<unsigned>(number) - 1);
    first = static_cast<unsigned>(number) + 1;
  }
  close_up_to(~0U);
}

int write_all(int descriptor, std::string_view text) {
  const BlockedWriteSignals blocked;
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {
      pollfd writable{descriptor, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (const int error = errno; error != EINTR) {
      blocked.discard_raised_signal();
      return error;
    }
  }
  return 0;
}

}  // namespace argosy::detail::platform
