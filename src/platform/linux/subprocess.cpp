#include "platform/linux/subprocess.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/close_range.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <algorithm>
#include <cerrno>
#include <mutex>
#include <system_error>

#include "platform/cleanup.hpp"
#include "platform/linux/launch.hpp"
#include "platform/linux/signal_masks.hpp"

namespace argosy::detail::platform {
namespace {

// The children that kill_all_children() must kill. A child leaves the list, under the mutex, when it is waited for.
// Until then the kernel does not reuse its id, so no id in the list can belong to an unrelated process.
struct UnreapedChildren {
  std::mutex mutex;
  std::vector<pid_t> ids;
};

// The list is never destroyed, because a crash may need it while static objects are being destroyed.
UnreapedChildren& unreaped_children() {
  static auto* const instance = new UnreapedChildren;
  return *instance;
}

// All that the child needs between vfork and exec, prepared by the parent.
struct ExecTask {
  const Program& program;
  const SubprocessOptions& options;
  std::vector<char*> arguments = null_terminated_pointers(program.arguments);
  std::vector<char*> environment = null_terminated_pointers(program.environment);
  sigset_t signal_mask = options.blocks_interrupts ? signal_set(interrupt_signals) : signal_set({});
  pid_t parent_id = getpid();
  // The child writes its errno here if it fails. A successful exec closes the pipe.
  Pipe errors{};
};

// This runs in the child, which still shares the parent's memory. So it must do nothing but make system calls.
[[noreturn]] void exec_subprocess(const ExecTask& task) {
  const Program& program = task.program;
  const SubprocessOptions& options = task.options;
  bool ready = prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == task.parent_id;
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    const int source = options.streams[static_cast<std::size_t>(stream)];
    ready = ready && (source < 0 || dup2(source, stream) >= 0);
  }
  // The child must not inherit a test's descriptors. A test on another thread may have just made a pipe, and would
  // never see the end of that pipe while the child holds it open.
  syscall(SYS_close_range, STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
  for (const int descriptor : options.passed_descriptors) fcntl(descriptor, F_SETFD, 0);
  if (ready && (program.directory.empty() || chdir(program.directory.c_str()) == 0)) {
    sigprocmask(SIG_SETMASK, &task.signal_mask, nullptr);
    execve(program.path.c_str(), task.arguments.data(), task.environment.data());
  }
  const int error = errno;
  [[maybe_unused]] const ssize_t written = ::write(task.errors.write_end.get(), &error, sizeof error);
  _exit(1);
}

// This uses vfork, because posix_spawn cannot set the parent-death signal, and fork would copy the page tables of a
// large process. Signals must be blocked, because a handler in the child would change the parent's memory.
[[gnu::noinline]] pid_t spawn(const ExecTask& task) {
  // NOLINTBEGIN(bugprone-unsafe-functions, clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)
  const pid_t id = vfork();
  if (id == 0) exec_subprocess(task);
  // NOLINTEND(bugprone-unsafe-functions, clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)
  return id;
}

std::vector<int> descriptors_needed_by(const ExecTask& task) {
  std::vector<int> descriptors = task.options.passed_descriptors;
  descriptors.push_back(task.errors.write_end.get());
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    const int source = task.options.streams.at(static_cast<std::size_t>(stream));
    descriptors.push_back(source >= 0 ? source : stream);
  }
  return descriptors;
}

}  // namespace

std::vector<char*> null_terminated_pointers(const std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  pointers.reserve(texts.size() + 1);
  for (const std::string& text : texts) pointers.push_back(const_cast<char*>(text.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

ExitStatus decode_wait_status(int wait_status) {
  if (WIFSIGNALED(wait_status)) return {ExitStatus::Kind::killed, WTERMSIG(wait_status)};
  return {ExitStatus::Kind::exited, WEXITSTATUS(wait_status)};
}

Subprocess::Subprocess(const Program& program, const SubprocessOptions& options) {
  // While SIGCHLD is ignored, the kernel keeps no exit status for any child.
  if (struct sigaction current{}; sigaction(SIGCHLD, nullptr, &current) == 0 && current.sa_handler == SIG_IGN)
    signal(SIGCHLD, SIG_DFL);
  ExecTask task{program, options};
  const std::lock_guard lock(unreaped_children().mutex);
  id_ = task.errors.read_end ? launch(descriptors_needed_by(task), [&] { return spawn(task); }) : -1;
  int error = id_ < 0 ? errno : 0;
  // The read must be able to block, because a sanitizer turns vfork into fork, which returns before the child's exec.
  task.errors.write_end = Descriptor();
  // NOLINTNEXTLINE(clang-analyzer-unix.BlockInCriticalSection): the read blocks only until the child's exec.
  while (id_ > 0 && read(task.errors.read_end.get(), &error, sizeof error) < 0 && errno == EINTR) {
  }
  if (error != 0) {
    if (id_ > 0) waitpid(id_, nullptr, 0);
    throw Error(fmt::format("cannot start \"{}\": {}", program.path, std::generic_category().message(error)));
  }
  unreaped_children().ids.push_back(id_);
  pidfd_ = Descriptor(static_cast<int>(syscall(SYS_pidfd_open, id_, 0)));
}

Subprocess::~Subprocess() {
  kill();
  while (!status_) reap(0);
}

void Subprocess::reap(int wait_options) {
  const std::lock_guard lock(unreaped_children().mutex);
  int status = 0;
  const pid_t ended = waitpid(id_, &status, wait_options);
  if (ended == 0 || (ended < 0 && errno == EINTR)) return;
  std::erase(unreaped_children().ids, id_);
  status_ = ended < 0 ? ExitStatus{} : decode_wait_status(status);
}

std::optional<ExitStatus> Subprocess::wait(std::chrono::milliseconds timeout) {
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  while (!status_) {
    reap(WNOHANG);
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
    if (status_ || left.count() <= 0) break;
    wait_for_any(std::array{watch()}, std::min(left, poll_interval().value_or(left)));
  }
  return status_;
}

void Subprocess::kill() {
  if (!wait()) ::kill(id_, SIGKILL);
}

std::optional<std::chrono::milliseconds> Subprocess::poll_interval() const {
  if (pidfd_) return std::nullopt;
  return std::chrono::milliseconds(5);
}

// The mutex is never unlocked, so that no other thread starts a new child or reacts to the end of these.
void kill_all_children() {
  UnreapedChildren& children = unreaped_children();
  children.mutex.lock();
  for (const pid_t id : children.ids) ::kill(id, SIGKILL);
  for (const pid_t id : children.ids) waitpid(id, nullptr, 0);
}

}  // namespace argosy::detail::platform
