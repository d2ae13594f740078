#include "platform/write_alarm.hpp"

#include <poll.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include <cstring>

namespace argosy::detail::platform {
namespace {

// By their values, since older headers lack them. IORING_SETUP_TASKRUN_FLAG, _SINGLE_ISSUER and _DEFER_TASKRUN have the
// kernel raise IORING_SQ_TASKRUN and do nothing else, so that no system call of a test is interrupted.
constexpr unsigned only_raise_the_flag = (1U << 9U) | (1U << 12U) | (1U << 13U);
constexpr unsigned raised_flag = 1U << 2U;
// Both queues, and the requests, of so small a ring.
constexpr std::size_t mapped_size = 4096;

void* map_ring(const Descriptor& ring, off_t part) {
  return mmap(nullptr, mapped_size, PROT_READ | PROT_WRITE, MAP_SHARED, ring.get(), part);
}

}  // namespace

WriteAlarm::WriteAlarm(std::array<int, 2> pipes) {
  layout_.flags = only_raise_the_flag;
  ring_ = Descriptor(static_cast<int>(syscall(SYS_io_uring_setup, pipes.size(), &layout_)));
  queues_ = map_ring(ring_, IORING_OFF_SQ_RING);
  requests_ = map_ring(ring_, IORING_OFF_SQES);
  works_ = queues_ != MAP_FAILED && requests_ != MAP_FAILED;
  for (const int pipe : pipes) watch(pipe);
}

WriteAlarm::~WriteAlarm() {
  for (void* memory : {queues_, requests_}) {
    if (memory != MAP_FAILED) munmap(memory, mapped_size);
  }
}

std::atomic_ref<unsigned> WriteAlarm::word(unsigned offset) const {
  return std::atomic_ref(static_cast<unsigned*>(queues_)[offset / sizeof(unsigned)]);
}

bool WriteAlarm::is_quiet() const {
  return works_ && (word(layout_.sq_off.flags) & raised_flag) == 0 &&
         word(layout_.cq_off.head) == word(layout_.cq_off.tail);
}

// A watch on a pipe that holds something ends at once, so nothing is missed in between. One whose pipe another thread
// has emptied goes on.
void WriteAlarm::reset() {
  if (!works_ || pthread_equal(owner_, pthread_self()) == 0) return;
  works_ = syscall(SYS_io_uring_enter, ring_.get(), 0, 0, IORING_ENTER_GETEVENTS, nullptr, 0) == 0;
  for (const unsigned tail = word(layout_.cq_off.tail); word(layout_.cq_off.head) != tail;) {
    io_uring_cqe ended{};
    const unsigned place = word(layout_.cq_off.head) % layout_.cq_entries;
    std::memcpy(&ended, static_cast<char*>(queues_) + layout_.cq_off.cqes + (place * sizeof ended), sizeof ended);
    ++word(layout_.cq_off.head);
    watch(static_cast<int>(ended.user_data));
  }
}

void WriteAlarm::watch(int pipe) {
  if (!works_) return;
  io_uring_sqe request{};
  request.opcode = IORING_OP_POLL_ADD;
  request.fd = pipe;
  request.poll_events = POLLIN;
  request.user_data = static_cast<unsigned>(pipe);
  // Each is submitted at once, and the queue's entries all start as 0, so the first request serves every time.
  std::memcpy(requests_, &request, sizeof request);
  ++word(layout_.sq_off.tail);
  works_ = syscall(SYS_io_uring_enter, ring_.get(), 1, 0, 0, nullptr, 0) == 1;
}

}  // namespace argosy::detail::platform
