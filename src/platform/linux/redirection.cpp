// How output is redirected.
//
// Tests print in many ways: through C and C++ streams, with write(), or from a child process. Only descriptors 1 and 2
// see all of it. So a Redirection keeps a copy of each, for Argosy's own output and for restoring them later, and puts
// the write end of a pipe in its place. Its owner calls drain() between steps and whenever a pipe has output, and so
// knows which step printed what. A worker differs in two ways. Its parent process made the pipes before the worker
// started, and keeps their read ends too, so it can collect what a crashed worker has left in them. And a worker does
// not read a pipe directly, since a crash would lose the bytes that it has read but not yet sent. It has the kernel
// move the bytes to a spool file that the parent process shares, and reads them from there.
//
//   descriptor 1 or 2 ---> pipe ---> spool file (in a worker only) ---> drain()
#include "platform/redirection.hpp"

#include <fcntl.h>
#include <sys/epoll.h>

#include <algorithm>
#include <cstdio>
#include <span>
#include <utility>
#include <vector>

#include "platform/linux/descriptors.hpp"
#include "platform/linux/real_descriptors.hpp"
#include "platform/linux/signal_masks.hpp"
#include "platform/linux/worker_channel.hpp"
#include "platform/sanitizers.hpp"

namespace argosy::detail::platform {

// The pipe of one stream, and the means to read it.
struct RedirectedStream {
  Stream stream;
  // The read end of the pipe, which belongs to `own_read_end` or to the worker's channel.
  int read_end = -1;

  // These are set only outside a worker. `real` is the copy of the original descriptor.
  Descriptor own_read_end{};
  Descriptor own_write_end{};
  Descriptor real{};

  // These are set only in a worker.
  int spool = -1;
  off_t spool_size = 0;

  // Reads into `buffer`, and returns the bytes. The pipe must have enough to fill it. Does not block.
  std::string_view read_piece(std::span<char> buffer) {
    ssize_t size = 0;
    if (spool >= 0) {
      const off_t start = spool_size;
      // The earlier pieces have been passed on, so their memory can be freed. The offsets stay as they are.
      if (start > 0) fallocate(spool, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, start);
      // A test may have limited the size of files, and must get no signal for a file that is not its own.
      const BlockedWriteSignals blocked;
      size = splice(read_end, nullptr, spool, &spool_size, buffer.size(), SPLICE_F_NONBLOCK);
      if (size < std::ssize(buffer)) blocked.discard_raised_signal();
      if (size > 0) size = pread(spool, buffer.data(), static_cast<std::size_t>(size), start);
      // If the system refuses, the pipe is read directly from now on.
      if (size < 0) spool = -1;
    }
    if (spool < 0) size = read(read_end, buffer.data(), buffer.size());
    return {buffer.data(), size > 0 ? static_cast<std::size_t>(size) : 0};
  }
};

struct Redirection::State {
  std::array<RedirectedStream, 2> streams{{{Stream::output}, {Stream::error}}};
  Wakeup interruption;
  // An epoll instance that watches both pipes. It is empty if the system refused to set it up.
  Descriptor pipe_watcher;
  std::vector<char> buffer;

  void use_pipes_of(const WorkerChannel& channel) {
    // Nothing flushes the C streams of a worker that crashes, so stdout must not hold anything back.
    std::setvbuf(stdout, nullptr, _IONBF, 0);
    for (RedirectedStream& redirected : streams) {
      const auto index = static_cast<std::size_t>(redirected.stream);
      redirected.read_end = channel.output_pipes.at(index).get();
      redirected.spool = channel.spool_files.at(index).get();
    }
  }

  // Returns false, and redirects nothing, if the system has no descriptors left.
  bool redirect_to_new_pipes() {
    for (RedirectedStream& redirected : streams) {
      Pipe pipe(Pipe::Reads::non_blocking);
      redirected.read_end = pipe.read_end.get();
      redirected.own_read_end = std::move(pipe.read_end);
      redirected.own_write_end = std::move(pipe.write_end);
      redirected.real = Descriptor(fcntl(standard_descriptor(redirected.stream), F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
      if (redirected.read_end < 0 || !redirected.real) return false;
    }
    // With line buffering, a crash loses no complete line.
    static std::array<char, BUFSIZ> line_buffer{};
    std::setvbuf(stdout, line_buffer.data(), _IOLBF, line_buffer.size());
    for (const RedirectedStream& redirected : streams) {
      set_real_descriptor(redirected.stream, redirected.real.get());
      dup2(redirected.own_write_end.get(), standard_descriptor(redirected.stream));
    }
    redirect_sanitizer_reports();
    return true;
  }

  void watch_pipes() {
    pipe_watcher = Descriptor(epoll_create1(EPOLL_CLOEXEC));
    for (const RedirectedStream& redirected : streams) {
      epoll_event readable{EPOLLIN, {}};
      if (epoll_ctl(pipe_watcher.get(), EPOLL_CTL_ADD, redirected.read_end, &readable) != 0)
        pipe_watcher = Descriptor();
    }
  }

  // This is asked after every test, and is a large part of the cost of a trivial one. With epoll, the kernel only looks
  // at a list that is nearly always empty, while poll() would examine each pipe.
  [[nodiscard]] bool pipes_are_known_to_be_empty() const {
    epoll_event ready{};
    return epoll_wait(pipe_watcher.get(), &ready, 1, 0) == 0;
  }
};

Redirection::Redirection() : state_(std::make_unique<State>()) {
  std::fflush(stdout);
  std::fflush(stderr);
  if (const WorkerChannel* channel = channel_to_parent()) {
    state_->use_pipes_of(*channel);
    active_ = state_->interruption.is_valid();
  } else {
    active_ = state_->interruption.is_valid() && state_->redirect_to_new_pipes();
  }
  if (active_) state_->watch_pipes();
}

Redirection::~Redirection() { restore(); }

void Redirection::restore() {
  // A worker's streams were never anything but the pipes, so it has nothing to restore.
  if (!std::exchange(active_, false) || !state_->streams[0].real) return;
  std::fflush(stdout);
  std::fflush(stderr);
  for (const RedirectedStream& redirected : state_->streams) {
    dup2(redirected.real.get(), standard_descriptor(redirected.stream));
    set_real_descriptor(redirected.stream, standard_descriptor(redirected.stream));
  }
  redirect_sanitizer_reports();
}

std::array<Watch, 2> Redirection::watches() const {
  if (!active_) return {};
  return {Watch{state_->streams[0].read_end}, Watch{state_->streams[1].read_end}};
}

bool Redirection::wait() {
  const std::array watches{Watch{state_->streams[0].read_end}, Watch{state_->streams[1].read_end},
                           state_->interruption.watch()};
  constexpr std::size_t index_of_interruption = 2;
  return wait_for_any(watches, std::nullopt, index_of_interruption) == 0;
}

void Redirection::interrupt() { state_->interruption.notify(); }

void Redirection::drain(FunctionRef<void(Stream, std::string_view)> take) {
  constexpr std::size_t piece_size = 65536;
  if (state_->pipes_are_known_to_be_empty()) return;
  state_->buffer.resize(piece_size);
  for (RedirectedStream& redirected : state_->streams) {
    // The loop takes only what is in the pipe now. Otherwise a writer that never stops would keep the caller here.
    const std::size_t available = bytes_in_pipe(redirected.read_end);
    for (std::size_t taken = 0; taken < available;) {
      const std::string_view piece =
          redirected.read_piece(std::span(state_->buffer).first(std::min(piece_size, available - taken)));
      if (piece.empty()) break;
      take(redirected.stream, piece);
      taken += piece.size();
    }
  }
}

}  // namespace argosy::detail::platform
