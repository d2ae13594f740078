#include "platform/write_alarm.hpp"

#include <poll.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <ctime>

namespace argosy::detail::platform {

// The start of the memory that io_setup maps. Its layout is part of the kernel's interface, and the magic number names it.
struct WriteAlarm::Ring {
  static constexpr unsigned known_magic = 0xA10A10A1;

  unsigned id;
  unsigned size;
  std::atomic<unsigned> head;
  std::atomic<unsigned> tail;
  unsigned magic;
  unsigned compatible_features;
  unsigned incompatible_features;
};

WriteAlarm::WriteAlarm(std::array<int, 2> pipes) {
  if (syscall(SYS_io_setup, pipes.size(), &context_) != 0) return;
  const auto* ring = reinterpret_cast<const Ring*>(context_);  // NOLINT(performance-no-int-to-ptr)
  if (ring->magic == Ring::known_magic && ring->incompatible_features == 0) ring_ = ring;
  for (const int pipe : pipes) watch(static_cast<std::uint64_t>(pipe));
}

WriteAlarm::~WriteAlarm() {
  if (context_ != 0) syscall(SYS_io_destroy, context_);
}

bool WriteAlarm::is_quiet() const { return ring_ != nullptr && ring_->head == ring_->tail; }

// A watch on a pipe that holds something ends at once, so nothing is missed in between.
void WriteAlarm::reset() {
  if (ring_ == nullptr) return;
  std::array<io_event, 2> ended{};
  timespec no_wait{};
  const long count = syscall(SYS_io_getevents, context_, 0, ended.size(), ended.data(), &no_wait);
  for (long index = 0; index < count; ++index) watch(ended.at(static_cast<std::size_t>(index)).data);
}

void WriteAlarm::watch(std::uint64_t pipe) {
  iocb request{};
  request.aio_data = pipe;
  request.aio_lio_opcode = IOCB_CMD_POLL;
  request.aio_fildes = static_cast<std::uint32_t>(pipe);
  request.aio_buf = POLLIN;
  iocb* list = &request;
  if (syscall(SYS_io_submit, context_, 1, &list) != 1) ring_ = nullptr;
}

}  // namespace argosy::detail::platform
