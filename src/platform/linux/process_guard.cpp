// All code in this file runs in a process guard, so it must not allocate or take a lock. See helper_process.hpp.
#include "platform/linux/process_guard.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>

#include "platform/linux/child_list.hpp"
#include "platform/linux/helper_process.hpp"
#include "platform/linux/signal_masks.hpp"

namespace argosy::detail::platform {
namespace {

// signal() may take a lock for SIGABRT. For the kernel, an action that is all zeros is the default action.
void restore_default_action(int number) {
  const struct sigaction action{};
  constexpr std::size_t size_of_kernels_signal_set = _NSIG / CHAR_BIT;
  syscall(SYS_rt_sigaction, number, &action, nullptr, size_of_kernels_signal_set);
}

// This runs in the guard's child. If any step fails, it writes the errno to `error_pipe` and exits.
[[noreturn]] void exec_guarded_program(const GuardTask& task, pid_t guard_id, int output, int error_pipe) {
  const Program& program = task.program;
  bool ready = open("/dev/null", O_RDONLY) == STDIN_FILENO && dup2(output, STDOUT_FILENO) >= 0 &&
               dup2(output, STDERR_FILENO) >= 0;
  if (const std::optional<Account>& account = task.options.account) {
    ready = ready && fchown(output, account->user_id, account->group_id) == 0 &&
            syscall(SYS_setgroups, 0, nullptr) == 0 && syscall(SYS_setgid, account->group_id) == 0 &&
            syscall(SYS_setuid, account->user_id) == 0;
  }
  // A change of user clears the parent-death signal, so it is set afterwards. The guard may have died before that.
  ready = ready && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == guard_id;
  if (ready && (program.directory.empty() || chdir(program.directory.c_str()) == 0)) {
    // Ignored and blocked signals would stay so after the exec, and the program might never see its stop signal.
    for (int number = 1; number < SIGRTMIN; ++number) restore_default_action(number);
    const sigset_t none = signal_set({});
    sigprocmask(SIG_SETMASK, &none, nullptr);
    execve(program.path.c_str(), task.arguments.data(), task.environment.data());
  }
  const int error = errno;
  [[maybe_unused]] const ssize_t written = ::write(error_pipe, &error, sizeof error);
  _exit(1);
}

class ProcessGuard {
 public:
  explicit ProcessGuard(const GuardTask& task) : task_(&task) {}

  // Starts the program, tells the test program the outcome, and returns whether it succeeded.
  bool start_program() {
    const sigset_t child_ended = signal_set(std::array{SIGCHLD});
    child_signals_ = Descriptor(signalfd(-1, &child_ended, SFD_CLOEXEC | SFD_NONBLOCK)).release();
    Pipe errors;
    Pipe output(Pipe::Reads::non_blocking);
    output_ = std::move(output.read_end);
    output_write_end_ = std::move(output.write_end);

    const pid_t guard_id = getpid();
    const bool has_descriptors = child_signals_ >= 0 && errors.read_end && output_;
    program_id_ = has_descriptors ? fork_in_helper_process() : -1;
    if (program_id_ == 0) exec_guarded_program(*task_, guard_id, output_write_end_.get(), errors.write_end.get());
    int error = program_id_ < 0 ? errno : 0;
    // A successful exec closes the last write end, and the read then returns nothing.
    errors.write_end = Descriptor();
    if (program_id_ > 0 && read(errors.read_end.get(), &error, sizeof error) > 0) waitpid(program_id_, nullptr, 0);
    // The guard must not keep a test's working directory in use.
    [[maybe_unused]] const int moved = chdir("/");
    send_message(error == 0 ? GuardMessage{GuardMessage::Kind::started, program_id_}
                            : GuardMessage{GuardMessage::Kind::failed, error});
    return error == 0;
  }

  // Copies output and reaps children until the test program asks for a stop or dies.
  void wait_for_stop_request() {
    std::array watched{pollfd{task_->socket, POLLIN, 0}, pollfd{task_->liveness_pipes.owner.read_end.get(), POLLIN, 0},
                       pollfd{child_signals_, POLLIN, 0}, pollfd{output_.get(), POLLIN, 0}};
    const pollfd& stop_requested = watched[0];
    const pollfd& owner_died = watched[1];
    while (stop_requested.revents == 0 && owner_died.revents == 0) {
      poll(watched.data(), watched.size(), -1);
      reap_children();
    }
  }

  // Stops the program and its descendants. The orphans get the stop signal too, because the program may have been only
  // a script around the real server.
  void stop_all() {
    using Clock = std::chrono::steady_clock;
    constexpr std::chrono::milliseconds pause{20};
    const Clock::time_point deadline = Clock::now() + task_->options.stop_grace;
    if (program_id_ > 0) kill(program_id_, task_->options.stop_signal);
    for (Clock::time_point next_search{}; reap_children();) {
      if (Clock::now() >= deadline) {
        if (program_id_ > 0) kill(program_id_, SIGKILL);
        for_each_child([](pid_t id) { kill(id, SIGKILL); });
      } else if (program_id_ == 0 && Clock::now() >= next_search) {
        next_search = Clock::now() + pause;
        for_each_child([&](pid_t id) { send_stop_signal_once(id); });
      }
      // A process cannot be killed if it now belongs to another user or hangs in the kernel, so the guard gives up.
      if (Clock::now() >= deadline + cleanup_time_limit) return;
      std::array watched{pollfd{child_signals_, POLLIN, 0}, pollfd{output_.get(), POLLIN, 0}};
      poll(watched.data(), watched.size(), pause.count());
    }
  }

 private:
  void send_message(GuardMessage message) const { send(task_->socket, &message, sizeof message, MSG_NOSIGNAL); }

  // Many servers abandon their own cleanup if they get a second signal.
  void send_stop_signal_once(pid_t orphan) {
    if (std::find(signalled_.begin(), signalled_.end(), orphan) != signalled_.end()) return;
    signalled_[signalled_count_++ % signalled_.size()] = orphan;
    kill(orphan, task_->options.stop_signal);
  }

  // The program writes to a pipe and not to the log itself, because `echo >/dev/stderr` would truncate a file.
  void copy_output_to_log() const {
    std::array<char, 16384> piece;
    for (std::size_t left = bytes_in_pipe(output_.get()); left > 0;) {
      const ssize_t size = read(output_.get(), piece.data(), std::min(left, piece.size()));
      if (size <= 0) return;
      write_all(task_->log, {piece.data(), static_cast<std::size_t>(size)});
      left -= static_cast<std::size_t>(size);
    }
  }

  // Waits for the children that have ended, and returns whether any child is left. The output is copied before the
  // program's end is reported, so that the log is complete by then.
  bool reap_children() {
    for (signalfd_siginfo info{}; read(child_signals_, &info, sizeof info) > 0;) {
    }
    while (true) {
      int status = 0;
      const pid_t ended = waitpid(-1, &status, WNOHANG);
      copy_output_to_log();
      if (ended <= 0) return ended == 0;
      if (ended != program_id_) continue;
      program_id_ = 0;
      send_message({GuardMessage::Kind::ended, status});
    }
  }

  const GuardTask* task_;
  // This descriptor becomes readable when a child has ended.
  int child_signals_ = -1;
  // The read end of the pipe that is the program's standard output and error.
  Descriptor output_;
  // The guard keeps this open too. Otherwise the pipe would always look ready once the program has closed it.
  Descriptor output_write_end_;
  // The most recent orphans that have had the stop signal.
  std::array<pid_t, 256> signalled_{};
  std::size_t signalled_count_ = 0;
  // This becomes 0 when the program has ended.
  pid_t program_id_ = 0;
};

}  // namespace

void run_process_guard(const GuardTask& task) {
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  // If the test program ignores SIGCHLD, the kernel would keep no exit status for the guard's children.
  signal(SIGCHLD, SIG_DFL);
  if (ProcessGuard guard(task); guard.start_program()) {
    guard.wait_for_stop_request();
    guard.stop_all();
  }
}

}  // namespace argosy::detail::platform
