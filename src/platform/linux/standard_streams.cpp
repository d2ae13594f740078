#include "platform/standard_streams.hpp"

#include <fcntl.h>
#include <stdio_ext.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>

#include "platform/linux/descriptors.hpp"
#include "platform/linux/real_descriptors.hpp"
#include "platform/linux/signal_masks.hpp"

namespace argosy::detail::platform {
namespace {

constinit std::array<std::atomic<int>, 2> real_descriptors{STDOUT_FILENO, STDERR_FILENO};

// Identifies the file behind a descriptor. Both numbers are 0 for a closed descriptor.
struct StreamFile {
  std::atomic<dev_t> device = 0;
  std::atomic<ino_t> inode = 0;
};

constinit std::array<StreamFile, 2> remembered_files{};

struct stat status_of(Stream stream) {
  struct stat status{};
  const int saved_errno = errno;
  fstat(standard_descriptor(stream), &status);
  errno = saved_errno;
  return status;
}

void flush_without_signal(std::FILE* file) {
  const BlockedWriteSignals blocked;
  if (std::fflush(file) != 0) blocked.discard_raised_signal();
}

}  // namespace

int standard_descriptor(Stream stream) { return stream == Stream::output ? STDOUT_FILENO : STDERR_FILENO; }

int real_descriptor(Stream stream) { return real_descriptors.at(static_cast<std::size_t>(stream)); }

void set_real_descriptor(Stream stream, int descriptor) {
  real_descriptors.at(static_cast<std::size_t>(stream)) = descriptor;
}

std::size_t terminal_width(Stream stream) {
  constexpr std::size_t default_width = 80;
  winsize size{};
  if (ioctl(real_descriptor(stream), TIOCGWINSZ, &size) != 0) return 0;
  return size.ws_col > 0 ? size.ws_col : default_width;
}

bool write(Stream stream, std::string_view text) {
  const int descriptor = real_descriptor(stream);
  if (descriptor == standard_descriptor(stream)) flush_without_signal(stream == Stream::output ? stdout : stderr);
  return write_all(descriptor, text) == 0;
}

void write_from_signal_handler(Stream stream, std::string_view text) { write_all(real_descriptor(stream), text); }

void remember_stream_files() {
  for (const Stream stream : {Stream::output, Stream::error}) {
    const struct stat status = status_of(stream);
    StreamFile& remembered = remembered_files.at(static_cast<std::size_t>(stream));
    remembered.device = status.st_dev;
    remembered.inode = status.st_ino;
  }
}

bool has_been_replaced(Stream stream) {
  const struct stat status = status_of(stream);
  const StreamFile& remembered = remembered_files.at(static_cast<std::size_t>(stream));
  return status.st_dev != remembered.device || status.st_ino != remembered.inode;
}

bool has_unflushed_output(Stream stream) { return __fpending(stream == Stream::output ? stdout : stderr) > 0; }

bool try_to_flush_output() {
  if (ftrylockfile(stdout) != 0) return false;
  std::fflush(stdout);
  funlockfile(stdout);
  return true;
}

// open() returns the lowest free number, which is the one that was just found to be closed.
void occupy_closed_streams() {
  for (int number = STDIN_FILENO; number <= STDERR_FILENO; ++number) {
    if (fcntl(number, F_GETFD) == -1) open("/dev/null", O_RDONLY);
  }
}

}  // namespace argosy::detail::platform
