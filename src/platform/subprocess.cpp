#include "platform/subprocess.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/close_range.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <sstream>
#include <system_error>

#include "platform/interrupts.hpp"
#include "platform/signals.hpp"

namespace argosy::detail::platform {
namespace {

// Those that have not been waited for, whose ids therefore are still theirs.
struct Living {
  std::mutex mutex;
  std::vector<pid_t> ids;
};

Living& living() {
  static auto* const instance = new Living;
  return *instance;
}

struct Start {
  const Launch& launch;
  std::vector<char*> words = pointers_to(launch.words);
  std::vector<char*> environment = pointers_to(launch.environment);
  sigset_t blocked =
      signal_set(launch.holds_interrupts ? std::span<const int>(interrupt_signals) : std::span<const int>());
  pid_t parent = getpid();
  Pipe errors{};
};

// It shares the parent's memory, so it makes system calls and nothing else.
[[noreturn]] void become(const Start& start) {
  const Launch& launch = start.launch;
  bool ready = launch.outlives_parent || (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == start.parent);
  if (launch.leaves_group) setpgid(0, 0);
  for (int stream = 0; stream < 3; ++stream) {
    const int source = launch.streams[static_cast<std::size_t>(stream)];
    ready = ready && (source < 0 || dup2(source, stream) >= 0);
  }
  // A test on another thread may be waiting for the end of a pipe that it has just made.
  syscall(SYS_close_range, STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
  for (const int descriptor : launch.passed) fcntl(descriptor, F_SETFD, 0);
  if (ready && (launch.directory.empty() || chdir(launch.directory.c_str()) == 0)) {
    sigprocmask(SIG_SETMASK, &start.blocked, nullptr);
    execve(launch.program.c_str(), start.words.data(), start.environment.data());
  }
  const int error = errno;
  [[maybe_unused]] const ssize_t written = ::write(start.errors.into.get(), &error, sizeof error);
  _exit(1);
}

// posix_spawn cannot set the parent-death signal, and fork would copy the page tables of a large process.
[[gnu::noinline]] pid_t spawn(const Start& start) {
  const BlockedSignals blocked(all_signals());
  // NOLINTBEGIN(bugprone-unsafe-functions, clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)
  const pid_t id = vfork();
  if (id == 0) become(start);
  // NOLINTEND(bugprone-unsafe-functions, clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)
  return id;
}

bool is_program(const std::string& path) {
  struct stat status{};
  return stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && access(path.c_str(), X_OK) == 0;
}

}  // namespace

std::vector<char*> pointers_to(const std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  pointers.reserve(texts.size() + 1);
  for (const std::string& text : texts) pointers.push_back(const_cast<char*>(text.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

ExitStatus ExitStatus::of(int wait_status) {
  if (WIFSIGNALED(wait_status)) return {Kind::killed, WTERMSIG(wait_status)};
  return {Kind::exited, WEXITSTATUS(wait_status)};
}

std::string ExitStatus::text() const {
  if (kind == Kind::unknown) return "ended";
  return kind == Kind::exited ? fmt::format("exited with code {}", number) : "was killed by " + signal_name(number);
}

std::string find_program(const std::string& name) {
  if (name.find('/') != std::string::npos) {
    if (is_program(name)) return name;
    throw Error(fmt::format("there is no program \"{}\"", name));
  }
  const char* variable = std::getenv("PATH");
  std::istringstream folders(variable != nullptr ? variable : "/usr/local/bin:/usr/bin:/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (std::string path = (folder.empty() ? "." : folder) + "/" + name; is_program(path)) return path;
  }
  throw Error(fmt::format("there is no program \"{}\" on the PATH", name));
}

Subprocess::Subprocess(const Launch& launch) {
  // While it is ignored, the kernel keeps no exit status.
  if (struct sigaction present{}; sigaction(SIGCHLD, nullptr, &present) == 0 && present.sa_handler == SIG_IGN)
    signal(SIGCHLD, SIG_DFL);
  Start start{launch};
  const std::lock_guard lock(living().mutex);
  id_ = start.errors.from ? spawn(start) : -1;
  int error = id_ < 0 ? errno : 0;
  // A sanitizer turns vfork into fork, and then the child may not have come to its exec yet.
  start.errors.into = Descriptor();
  // NOLINTNEXTLINE(clang-analyzer-unix.BlockInCriticalSection): only until the exec
  while (id_ > 0 && read(start.errors.from.get(), &error, sizeof error) < 0 && errno == EINTR) {
  }
  if (error != 0) {
    if (id_ > 0) waitpid(id_, nullptr, 0);
    throw Error(fmt::format("cannot start \"{}\": {}", launch.program, std::generic_category().message(error)));
  }
  if (!launch.outlives_parent) living().ids.push_back(id_);
  handle_ = Descriptor(static_cast<int>(syscall(SYS_pidfd_open, id_, 0)));
}

Subprocess::~Subprocess() {
  kill();
  while (!status_) reap(0);
}

void Subprocess::reap(int options) {
  const std::lock_guard lock(living().mutex);
  int status = 0;
  const pid_t ended = waitpid(id_, &status, options);
  if (ended == 0 || (ended < 0 && errno == EINTR)) return;
  std::erase(living().ids, id_);
  status_ = ended < 0 ? ExitStatus{} : ExitStatus::of(status);
}

std::optional<ExitStatus> Subprocess::wait(std::chrono::milliseconds longest) {
  const auto deadline = std::chrono::steady_clock::now() + longest;
  while (!status_) {
    reap(WNOHANG);
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
    if (status_ || left.count() <= 0) break;
    wait_for(std::array{watch()}, std::min(left, poll_time().value_or(left)));
  }
  return status_;
}

void Subprocess::kill() {
  if (!wait()) ::kill(id_, SIGKILL);
}

std::optional<std::chrono::milliseconds> Subprocess::poll_time() const {
  if (handle_) return std::nullopt;
  return std::chrono::milliseconds(5);
}

void kill_all_children() {
  living().mutex.lock();
  for (const pid_t id : living().ids) ::kill(id, SIGKILL);
  for (const pid_t id : living().ids) waitpid(id, nullptr, 0);
}

}  // namespace argosy::detail::platform
