#include "platform/process_guard.hpp"

#include <argosy/detail/function_ref.hpp>

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstring>

#include "platform/signals.hpp"

namespace argosy::detail::platform {
namespace {

using Clock = std::chrono::steady_clock;

// Whoever waits for the end of a pipe or a socket of the parent's must not wait for the keeper.
void close_all_but(std::array<int, 5> kept) {
  std::sort(kept.begin(), kept.end());
  unsigned first = 0;
  const auto close_up_to = [&](unsigned last) {
    if (first > last || syscall(SYS_close_range, first, last, 0) == 0) return;
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    for (rlim_t number = first; number <= last && number < limit.rlim_cur; ++number) close(static_cast<int>(number));
  };
  for (const int number : kept) {
    if (number <= 0) continue;
    close_up_to(static_cast<unsigned>(number) - 1);
    first = static_cast<unsigned>(number) + 1;
  }
  close_up_to(~0U);
}

[[noreturn]] void become_program(const GuardTask& task, pid_t keeper, int output, int errors) {
  const Launch& launch = task.launch;
  bool ready = open("/dev/null", O_RDONLY) == STDIN_FILENO && dup2(output, STDOUT_FILENO) >= 0 &&
               dup2(output, STDERR_FILENO) >= 0;
  if (const std::optional<Account>& account = task.keeping.account) {
    ready = ready && fchown(output, account->user, account->group) == 0 && syscall(SYS_setgroups, 0, nullptr) == 0 &&
            setgid(account->group) == 0 && setuid(account->user) == 0;
  }
  // After the change of user, which clears it.
  ready = ready && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == keeper;
  if (ready && (launch.directory.empty() || chdir(launch.directory.c_str()) == 0)) {
    for (int number = 1; number < SIGRTMIN; ++number) signal(number, SIG_DFL);
    const sigset_t none = signal_set({});
    sigprocmask(SIG_SETMASK, &none, nullptr);
    execve(launch.program.c_str(), task.words.data(), task.environment.data());
  }
  const int error = errno;
  [[maybe_unused]] const ssize_t written = ::write(errors, &error, sizeof error);
  _exit(1);
}

pid_t number_at(std::string_view text) {
  pid_t number = 0;
  std::from_chars(text.begin(), text.end(), number);
  return number;
}

// In "pid (name) state parent ...", the name may hold any character.
pid_t parent_of(int processes, const char* id) {
  const Descriptor folder(openat(processes, id, O_RDONLY | O_DIRECTORY));
  const Descriptor file(openat(folder.get(), "stat", O_RDONLY));
  std::array<char, 128> start{};
  const ssize_t size = read(file.get(), start.data(), start.size());
  const std::string_view text(start.data(), size > 0 ? static_cast<std::size_t>(size) : 0);
  const std::size_t name_end = text.rfind(')');
  return name_end != std::string_view::npos && name_end + 4 < text.size() ? number_at(text.substr(name_end + 4)) : 0;
}

// They have not been waited for, so their ids are still theirs.
void for_each_child(FunctionRef<void(pid_t)> visit) {
  const Descriptor processes(open("/proc", O_RDONLY | O_DIRECTORY));
  alignas(dirent64) std::array<char, 4096> entries{};
  for (ssize_t size = 0; (size = getdents64(processes.get(), entries.data(), entries.size())) > 0;) {
    for (std::size_t at = 0; at < static_cast<std::size_t>(size);) {
      unsigned short length = 0;
      std::memcpy(&length, &entries[at + offsetof(dirent64, d_reclen)], sizeof length);
      const char* name = &entries[at + offsetof(dirent64, d_name)];
      if (const pid_t id = number_at(name); id > 0 && parent_of(processes.get(), name) == getpid()) visit(id);
      at += length;
    }
  }
}

class Keeper {
 public:
  explicit Keeper(const GuardTask& task) : task_(&task) {}

  bool start() {
    // Descriptors 0 to 2 are free by now, and the program needs them.
    std::array<int, 3> placeholders{};
    for (int& number : placeholders) number = open("/dev/null", O_RDONLY);
    const sigset_t child_ended = signal_set(std::array{SIGCHLD});
    endings_ = signalfd(-1, &child_ended, SFD_CLOEXEC | SFD_NONBLOCK);
    Pipe errors;
    Pipe output(false);
    output_ = std::move(output.from);
    for (const int number : placeholders) close(number);
    const pid_t keeper = getpid();
    // Not fork(): its handlers would close descriptors by numbers that mean something else by now.
    program_ =
        endings_ >= 0 && errors.from && output_ ? static_cast<pid_t>(syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0)) : -1;
    if (program_ == 0) become_program(*task_, keeper, output.into.get(), errors.into.get());
    output_inlet_ = std::move(output.into);
    int error = program_ < 0 ? errno : 0;
    errors.into = Descriptor();
    if (program_ > 0 && read(errors.from.get(), &error, sizeof error) > 0) waitpid(program_, nullptr, 0);
    error == 0 ? tell(GuardMessage::Kind::started, program_) : tell(GuardMessage::Kind::failed, error);
    return error == 0;
  }

  void await_request() {
    std::array watched{pollfd{endings_, POLLIN, 0}, pollfd{task_->socket, POLLIN, 0},
                       pollfd{task_->lines.owner.from.get(), POLLIN, 0}, pollfd{output_.get(), POLLIN, 0}};
    while (watched[1].revents == 0 && watched[2].revents == 0) {
      poll(watched.data(), watched.size(), -1);
      reap();
    }
  }

  // What the program leaves behind is asked too, since the program may only have been a script around the server.
  void stop() {
    constexpr std::chrono::milliseconds pause{20};
    const Clock::time_point deadline = Clock::now() + task_->keeping.stop_grace;
    if (program_ > 0) kill(program_, task_->keeping.stop_signal);
    for (Clock::time_point next_search{}; reap();) {
      if (Clock::now() >= deadline) {
        if (program_ > 0) kill(program_, SIGKILL);
        for_each_child([](pid_t id) { kill(id, SIGKILL); });
      } else if (program_ == 0 && Clock::now() >= next_search) {
        next_search = Clock::now() + pause;
        for_each_child([&](pid_t id) { ask_once(id); });
      }
      // One that has become another user's, or hangs in the kernel, is beyond reach.
      if (Clock::now() >= deadline + helpers_patience) return;
      std::array watched{pollfd{endings_, POLLIN, 0}, pollfd{output_.get(), POLLIN, 0}};
      poll(watched.data(), watched.size(), pause.count());
    }
  }

 private:
  void tell(GuardMessage::Kind kind, int value) const {
    const GuardMessage news{kind, value};
    send(task_->socket, &news, sizeof news, MSG_NOSIGNAL);
  }

  // A second signal makes many a server give up its own clean-up.
  void ask_once(pid_t orphan) {
    if (std::find(asked_.begin(), asked_.end(), orphan) != asked_.end()) return;
    asked_[times_asked_++ % asked_.size()] = orphan;
    kill(orphan, task_->keeping.stop_signal);
  }

  // The program has a pipe, since `echo >/dev/stderr` would empty a file.
  void copy_output() const {
    std::array<char, 16384> piece;
    for (std::size_t left = bytes_in_pipe(output_.get()); left > 0;) {
      const ssize_t size = read(output_.get(), piece.data(), std::min(left, piece.size()));
      if (size <= 0) return;
      write_all(task_->log, {piece.data(), static_cast<std::size_t>(size)});
      left -= static_cast<std::size_t>(size);
    }
  }

  // Whether any child is left.
  bool reap() {
    for (signalfd_siginfo info{}; read(endings_, &info, sizeof info) > 0;) {
    }
    while (true) {
      int status = 0;
      const pid_t ended = waitpid(-1, &status, WNOHANG);
      copy_output();
      if (ended <= 0) return ended == 0;
      if (ended != program_) continue;
      program_ = 0;
      tell(GuardMessage::Kind::ended, status);
    }
  }

  const GuardTask* task_;
  int endings_ = -1;
  Descriptor output_;
  // Held open, or the pipe would always look ready once the program has closed it.
  Descriptor output_inlet_;
  std::array<pid_t, 256> asked_{};
  std::size_t times_asked_ = 0;
  // 0 once it has ended.
  pid_t program_ = 0;
};

}  // namespace

void keep(const GuardTask& task) {
  close_all_but({task.socket, task.log, task.lines.owner.from.get(), task.lines.users.into.get(),
                 task.lines.everyone.into.get()});
  prctl(PR_SET_NAME, "argosy-keeper");
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  signal(SIGCHLD, SIG_DFL);
  if (task.leaves_group) setpgid(0, 0);
  if (Keeper keeper(task); keeper.start()) {
    keeper.await_request();
    keeper.stop();
  }
  // Past a sanitizer, which would report on the parent's behalf.
  while (true) syscall(SYS_exit_group, 0);
}

}  // namespace argosy::detail::platform
