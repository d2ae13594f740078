// The test program's side of a guarded process. process_guard.hpp explains the mechanism.
#include "platform/guarded_process.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <mutex>
#include <system_error>

#include "platform/linux/helper_process.hpp"
#include "platform/linux/liveness_pipes.hpp"
#include "platform/linux/process_guard.hpp"
#include "platform/linux/subprocess.hpp"
#include "platform/signals.hpp"
#include "platform/temporary_directory.hpp"
#include "platform/wakeup.hpp"

namespace argosy::detail::platform {
namespace {

// The log is a file on disk if possible, because a server that logs without end would fill the memory.
Descriptor make_log(const std::string& path) {
  if (!path.empty()) return Descriptor(open(path.c_str(), O_RDWR | O_NOFOLLOW | O_CLOEXEC));
  Descriptor log(open(temporary_root().c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (!log) log = memory_file();
  return log;
}

}  // namespace

struct GuardedProcess::State {
  Descriptor log;
  // This process's end of the socket to the process guard.
  Descriptor socket;
  pid_t program_id = 0;

  // The mutex protects the members that follow it.
  std::mutex mutex;
  // This is positive from the fork until stop() has waited for the process guard.
  pid_t guard_id = 0;
  std::optional<ExitStatus> status;

  // Sets `status` if the process guard has reported the end of the program, or has ended without doing so.
  void receive_status() {
    if (status) return;
    GuardMessage message{};
    // NOLINTNEXTLINE(clang-analyzer-unix.BlockInCriticalSection): MSG_DONTWAIT keeps this call from blocking.
    const ssize_t size = recv(socket.get(), &message, sizeof message, MSG_DONTWAIT);
    if (size >= 0) status = size == 0 ? ExitStatus{} : decode_wait_status(message.value);
  }
};

GuardedProcess::GuardedProcess(const Program& program, const GuardOptions& options)
    : state_(std::make_unique<State>()) {
  State& state = *state_;
  state.log = make_log(options.log_path);
  std::array<int, 2> ends{-1, -1};
  const bool has_socket = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) == 0;
  state.socket = Descriptor(ends[0]);
  Descriptor guard_end(ends[1]);
  const LivenessPipes& pipes = liveness_pipes();
  const GuardTask task{program, options, pipes, guard_end.get(), state.log.get()};
  if (has_socket && state.log) {
    state.guard_id =
        start_helper_process("argosy-guard",
                             {task.socket, task.log, pipes.owner.read_end.get(), pipes.owner_and_guards.write_end.get(),
                              pipes.owner_and_helpers.write_end.get()},
                             [&] { run_process_guard(task); });
  }
  // This message stands if there is no process guard, or if the process guard dies before it sends one.
  GuardMessage message{GuardMessage::Kind::failed, state.guard_id > 0 ? ECHILD : errno};
  guard_end = Descriptor();
  while (state.guard_id > 0 && recv(state.socket.get(), &message, sizeof message, 0) < 0 && errno == EINTR) {
  }
  if (message.kind == GuardMessage::Kind::started) {
    state.program_id = message.value;
    return;
  }
  stop();
  throw Error(fmt::format("cannot start \"{}\"{}: {}", program.path,
                          program.directory.empty() ? "" : " in \"" + program.directory + '"',
                          std::generic_category().message(message.value)));
}

GuardedProcess::~GuardedProcess() { stop(); }

int GuardedProcess::id() const { return state_->program_id; }

std::optional<ExitStatus> GuardedProcess::wait(std::chrono::milliseconds timeout) {
  State& state = *state_;
  std::unique_lock lock(state.mutex);
  if (!state.status && timeout.count() > 0) {
    lock.unlock();
    wait_for_any(std::array{Watch{state.socket.get()}}, timeout);
    lock.lock();
  }
  state.receive_status();
  return state.status;
}

std::optional<int> GuardedProcess::exit_code() {
  const std::optional<ExitStatus> status = wait();
  if (!status) return std::nullopt;
  if (status->kind == ExitStatus::Kind::exited) return status->number;
  // The status is unknown only if the process guard has died, and then the kernel has sent SIGKILL to the program.
  return exit_code_for_signal(status->kind == ExitStatus::Kind::killed ? status->number : SIGKILL);
}

void GuardedProcess::stop() {
  State& state = *state_;
  const std::lock_guard lock(state.mutex);
  if (state.guard_id <= 0) return;
  shutdown(state.socket.get(), SHUT_WR);
  // The socket closes when the process guard ends, so this loop ends even if the guard is killed.
  while (!state.status) {
    wait_for_any(std::array{Watch{state.socket.get()}}, std::nullopt);
    state.receive_status();
  }
  await_helper_process(state.guard_id);
  state.guard_id = 0;
}

std::size_t GuardedProcess::log_size() const {
  struct stat status{};
  return fstat(state_->log.get(), &status) == 0 ? static_cast<std::size_t>(status.st_size) : 0;
}

std::string GuardedProcess::log(std::size_t offset) const { return read_from(state_->log.get(), offset); }

}  // namespace argosy::detail::platform
