#include "platform/linux/write_detector.hpp"

#include <poll.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include <cstring>

namespace argosy::detail::platform {
namespace {

// These are given by value, because older system headers lack them.
constexpr unsigned ioring_setup_taskrun_flag = 1U << 9U;
constexpr unsigned ioring_setup_single_issuer = 1U << 12U;
constexpr unsigned ioring_setup_defer_taskrun = 1U << 13U;
constexpr unsigned ioring_sq_taskrun = 1U << 2U;

// The ring is so small that both its queues fit into one mapping of this size, and its requests into another.
constexpr std::size_t ring_mapping_size = 4096;

void* map_ring(const Descriptor& ring, off_t part) {
  return mmap(nullptr, ring_mapping_size, PROT_READ | PROT_WRITE, MAP_SHARED, ring.get(), part);
}

}  // namespace

WriteDetector::WriteDetector(std::array<int, 2> pipes) {
  // With these flags, a write makes the kernel set ioring_sq_taskrun and do nothing else. Without them, the kernel
  // could interrupt a system call of a test to complete the request.
  layout_.flags = ioring_setup_taskrun_flag | ioring_setup_single_issuer | ioring_setup_defer_taskrun;
  ring_ = Descriptor(static_cast<int>(syscall(SYS_io_uring_setup, pipes.size(), &layout_)));
  queues_ = map_ring(ring_, IORING_OFF_SQ_RING);
  requests_ = map_ring(ring_, IORING_OFF_SQES);
  works_ = queues_ != MAP_FAILED && requests_ != MAP_FAILED;
  for (const int pipe : pipes) submit_poll(pipe);
}

WriteDetector::~WriteDetector() {
  for (void* memory : {queues_, requests_}) {
    if (memory != MAP_FAILED) munmap(memory, ring_mapping_size);
  }
}

std::atomic_ref<unsigned> WriteDetector::shared_field(unsigned offset) const {
  return std::atomic_ref(static_cast<unsigned*>(queues_)[offset / sizeof(unsigned)]);
}

bool WriteDetector::is_quiet() const {
  return works_ && (shared_field(layout_.sq_off.flags) & ioring_sq_taskrun) == 0 &&
         shared_field(layout_.cq_off.head) == shared_field(layout_.cq_off.tail);
}

// This submits a new request for each one that has completed. No write in between is missed, because a request for a
// pipe that is not empty completes immediately. If another thread has emptied the pipe before the kernel looks at it,
// the old request does not complete, and keeps watching.
void WriteDetector::reset() {
  if (!works_ || pthread_equal(owner_, pthread_self()) == 0) return;
  works_ = syscall(SYS_io_uring_enter, ring_.get(), 0, 0, IORING_ENTER_GETEVENTS, nullptr, 0) == 0;
  const std::atomic_ref<unsigned> head = shared_field(layout_.cq_off.head);
  for (const unsigned tail = shared_field(layout_.cq_off.tail); head != tail;) {
    io_uring_cqe completion{};
    const std::size_t offset = layout_.cq_off.cqes + ((head % layout_.cq_entries) * sizeof completion);
    std::memcpy(&completion, static_cast<char*>(queues_) + offset, sizeof completion);
    ++head;
    submit_poll(static_cast<int>(completion.user_data));
  }
}

void WriteDetector::submit_poll(int pipe) {
  if (!works_) return;
  io_uring_sqe request{};
  request.opcode = IORING_OP_POLL_ADD;
  request.fd = pipe;
  request.poll_events = POLLIN;
  request.user_data = static_cast<unsigned>(pipe);
  // The submission queue holds indices of requests, and they all start as 0. Each request is submitted immediately, so
  // the slot with index 0 can be used every time.
  std::memcpy(requests_, &request, sizeof request);
  ++shared_field(layout_.sq_off.tail);
  works_ = syscall(SYS_io_uring_enter, ring_.get(), 1, 0, 0, nullptr, 0) == 1;
}

}  // namespace argosy::detail::platform
