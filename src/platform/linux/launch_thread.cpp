// How a child process is started without the descriptors of the tests.
//
// A new process begins with a copy of every descriptor of the thread that created it. It can close those copies, but
// until it has done so, they keep the files open. A test on another thread that closes a file in that time finds that
// its flock is still held, that its port is still taken, or that its pipe has not ended. So the launch thread leaves
// the shared table of descriptors before the first test runs, and keeps only one end of a socket. For each launch, the
// caller sends the descriptors that the child needs over that socket. The launch thread gives them their usual numbers,
// creates the process, and closes them again.
//
// A child also inherits settings that belong to a thread, such as its namespaces and its processor affinity. If a test
// has changed any of those on its own thread, it expects them in the child, so that thread creates the process itself.
// It also does that if there is no launch thread, as on a kernel before 5.9.
//
// The launch thread handles its descriptors with plain system calls, because ThreadSanitizer would take them for the
// descriptors of the same numbers in the shared table.
#include "platform/launch_thread.hpp"

#include <fcntl.h>
#include <linux/close_range.h>
#include <semaphore.h>
#include <sys/socket.h>
#include <sys/syscall.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstring>
#include <mutex>
#include <span>

#include "platform/crash_handoff.hpp"
#include "platform/forks.hpp"
#include "platform/linux/descriptors.hpp"
#include "platform/linux/launch.hpp"
#include "platform/linux/signal_masks.hpp"
#include "platform/linux/thread_settings.hpp"
#include "platform/service_thread.hpp"

namespace argosy::detail::platform {
namespace {

// The kernel passes at most this many descriptors in one message.
constexpr std::size_t most_passed_descriptors = 253;

// A message of one byte, with room for descriptors.
class DescriptorMessage {
 public:
  explicit DescriptorMessage(std::size_t count) {
    header.msg_iov = &content_;
    header.msg_iovlen = 1;
    header.msg_control = control_.data();
    header.msg_controllen = CMSG_SPACE(count * sizeof(int));
    cmsghdr* rights = CMSG_FIRSTHDR(&header);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    rights->cmsg_len = CMSG_LEN(count * sizeof(int));
  }
  DescriptorMessage(const DescriptorMessage&) = delete;
  DescriptorMessage& operator=(const DescriptorMessage&) = delete;
  ~DescriptorMessage() = default;

  void set(std::size_t index, int descriptor) { std::memcpy(place_of(index), &descriptor, sizeof descriptor); }

  int get(std::size_t index) {
    int descriptor = -1;
    std::memcpy(&descriptor, place_of(index), sizeof descriptor);
    return descriptor;
  }

  msghdr header{};

 private:
  char* place_of(std::size_t index) { return &control_.at(CMSG_LEN(index * sizeof(int))); }

  char byte_ = 0;
  iovec content_{&byte_, 1};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(most_passed_descriptors * sizeof(int))> control_{};
};

constinit std::atomic<bool> expects_child_processes = false;
// The mutex protects the pointer, and lets only one thread at a time make a request.
constinit std::mutex launch_mutex;
constinit LaunchThread::State* current_launch_thread = nullptr;

}  // namespace

class Semaphore {
 public:
  Semaphore() { sem_init(&semaphore_, 0, 0); }
  Semaphore(const Semaphore&) = delete;
  Semaphore& operator=(const Semaphore&) = delete;
  ~Semaphore() { sem_destroy(&semaphore_); }

  void post() { sem_post(&semaphore_); }

  void wait() {
    while (sem_wait(&semaphore_) != 0) {
    }
  }

 private:
  sem_t semaphore_{};
};

struct LaunchRequest {
  std::span<const int> descriptors;
  FunctionRef<pid_t()> create_process;
  bool is_done = false;
  pid_t result = -1;
  int error = 0;

  void carry_out() {
    result = create_process();
    error = errno;
    is_done = true;
  }
};

struct LaunchThread::State {
  // Both ends stay open in the shared table, so no descriptor that is passed can have the number of either.
  Descriptor callers_end;
  Descriptor own_end;
  Semaphore requested;
  Semaphore answered;
  // A null request tells the thread to end.
  LaunchRequest* request = nullptr;
  // This stays 0 if the thread could not get a table of its own.
  pid_t thread_id = 0;
  ServiceThread thread;

  // Returns whether the thread is ready for requests.
  bool start() {
    std::array<int, 2> ends{-1, -1};
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) return false;
    callers_end = Descriptor(ends[0]);
    own_end = Descriptor(ends[1]);
    thread.start([this] { serve(); });
    if (thread.is_running()) answered.wait();
    return thread_id != 0;
  }

  // Leaves the request undone if the launch thread cannot create the process in the caller's place.
  void hand_over(LaunchRequest& to_do) {
    const std::span<const int> descriptors = to_do.descriptors;
    if (descriptors.size() > most_passed_descriptors) return;
    if (inherited_settings_of(gettid()) != inherited_settings_of(thread_id)) return;
    DescriptorMessage message(descriptors.size());
    for (std::size_t index = 0; index < descriptors.size(); ++index) message.set(index, descriptors[index]);
    if (sendmsg(callers_end.get(), &message.header, MSG_NOSIGNAL) < 0) return;
    request = &to_do;
    requested.post();
    answered.wait();
    request = nullptr;
  }

 private:
  void serve() {
    const std::array kept{own_end.get()};
    if (syscall(SYS_close_range, callers_end.get(), callers_end.get(), CLOSE_RANGE_UNSHARE) != 0)
      return answered.post();
    thread_id = gettid();
    while (true) {
      close_all_descriptors_except(kept);
      answered.post();
      requested.wait();
      if (request == nullptr) return;
      if (receive(request->descriptors)) request->carry_out();
    }
  }

  // Receives the descriptors, and gives them the numbers that they have in the shared table.
  [[nodiscard]] bool receive(std::span<const int> numbers) const {
    // They arrive under the lowest free numbers. Placeholders keep each from taking a number that another one needs.
    bool is_complete = true;
    for (const int number : numbers) is_complete = is_complete && syscall(SYS_dup3, own_end.get(), number, 0) >= 0;
    DescriptorMessage message(numbers.size());
    if (syscall(SYS_recvmsg, own_end.get(), &message.header, MSG_CMSG_CLOEXEC) <= 0) return false;
    is_complete = is_complete && (message.header.msg_flags & MSG_CTRUNC) == 0;
    for (std::size_t index = 0; is_complete && index < numbers.size(); ++index)
      is_complete = syscall(SYS_dup3, message.get(index), numbers[index], 0) >= 0;
    return is_complete;
  }
};

void expect_child_processes() { expects_child_processes = true; }

LaunchThread::LaunchThread() {
  if (!expects_child_processes) return;
  auto state = std::make_unique<State>();
  if (!state->start()) return;
  state_ = std::move(state);
  const std::lock_guard lock(launch_mutex);
  current_launch_thread = state_.get();
}

LaunchThread::~LaunchThread() {
  if (!state_) return;
  const std::lock_guard lock(launch_mutex);
  current_launch_thread = nullptr;
  state_->requested.post();
  state_->thread.join();
}

pid_t launch(std::vector<int> descriptors, FunctionRef<pid_t()> create_process) {
  std::erase_if(descriptors, [](int number) { return number < 0; });
  LaunchRequest request{descriptors, create_process};
  // A forked child has no launch thread, and a crashed thread may hold the mutex.
  if (!in_forked_child() && crash_awaiting_reports() == nullptr) {
    const std::lock_guard lock(launch_mutex);
    if (current_launch_thread != nullptr) current_launch_thread->hand_over(request);
  }
  if (!request.is_done) {
    const BlockedSignals blocked(all_signals());
    request.carry_out();
  }
  errno = request.error;
  return request.result;
}

}  // namespace argosy::detail::platform
