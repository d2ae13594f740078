#include "platform/guarded_process.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <pwd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <cerrno>
#include <system_error>

#include "platform/directories.hpp"
#include "platform/liveness_pipes.hpp"
#include "platform/process_guard.hpp"
#include "platform/signals.hpp"

namespace argosy::detail::platform {
namespace {

// On disk where that can be, since a server may log without end.
Descriptor make_log() {
  Descriptor log(open(temporary_root().c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (!log) log = memory_file();
  return log;
}

}  // namespace

std::optional<Account> account_if_root(const std::string& name) {
  if (geteuid() != 0) return std::nullopt;
  passwd entry{};
  passwd* found = nullptr;
  std::vector<char> texts(16384);
  getpwnam_r(name.c_str(), &entry, texts.data(), texts.size(), &found);
  if (found == nullptr) throw Error(fmt::format("there is no user \"{}\"", name));
  return Account{entry.pw_uid, entry.pw_gid};
}

GuardedProcess::GuardedProcess(const Launch& launch, const GuardOptions& keeping) : log_(make_log()) {
  std::array<int, 2> ends{-1, -1};
  const bool has_socket = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) == 0;
  socket_ = Descriptor(ends[0]);
  Descriptor keepers_end(ends[1]);
  const GuardTask task{launch, keeping, liveness_pipes(), keepers_end.get(), log_.get(), may_leave_process_group()};
  if (has_socket && log_) {
    const BlockedSignals blocked(all_signals());
    keeper_ = fork_with_liveness_pipes();
    if (keeper_ == 0) keep(task);
  }
  GuardMessage news{GuardMessage::Kind::failed, keeper_ > 0 ? ECHILD : errno};
  keepers_end = Descriptor();
  while (keeper_ > 0 && recv(socket_.get(), &news, sizeof news, 0) < 0 && errno == EINTR) {
  }
  id_ = news.value;
  if (news.kind == GuardMessage::Kind::started) return;
  stop();
  throw Error(fmt::format("cannot start \"{}\"{}: {}", launch.program,
                          launch.directory.empty() ? "" : " in \"" + launch.directory + '"',
                          std::generic_category().message(news.value)));
}

void GuardedProcess::hear_keeper() {
  GuardMessage news{};
  // NOLINTNEXTLINE(clang-analyzer-unix.BlockInCriticalSection): it does not wait
  const ssize_t size = status_ ? -1 : recv(socket_.get(), &news, sizeof news, MSG_DONTWAIT);
  if (size >= 0) status_ = size == 0 ? ExitStatus{} : ExitStatus::of(news.value);
}

std::optional<ExitStatus> GuardedProcess::wait(std::chrono::milliseconds longest) {
  std::unique_lock lock(mutex_);
  if (!status_ && longest.count() > 0) {
    lock.unlock();
    wait_for(std::array{Watch{socket_.get()}}, longest);
    lock.lock();
  }
  hear_keeper();
  return status_;
}

void GuardedProcess::stop() {
  const std::lock_guard lock(mutex_);
  if (keeper_ <= 0) return;
  shutdown(socket_.get(), SHUT_WR);
  // The socket ends with the keeper, also where a test has taken its exit status.
  while (!status_) {
    wait_for(std::array{Watch{socket_.get()}}, std::nullopt);
    hear_keeper();
  }
  while (waitpid(keeper_, nullptr, 0) < 0 && errno == EINTR) {
  }
  keeper_ = 0;
}

std::size_t GuardedProcess::log_size() const {
  struct stat status{};
  return fstat(log_.get(), &status) == 0 ? static_cast<std::size_t>(status.st_size) : 0;
}

}  // namespace argosy::detail::platform
