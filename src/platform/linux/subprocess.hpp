// Starts the programs that Argosy needs for itself: workers and addr2line. The programs that tests start use
// guarded_process.hpp instead.
#pragma once

#include <sys/types.h>

#include <array>
#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "platform/exit_status.hpp"
#include "platform/linux/descriptors.hpp"
#include "platform/program.hpp"
#include "platform/wakeup.hpp"

namespace argosy::detail::platform {

/// Says what a Subprocess inherits from this process.
struct SubprocessOptions {
  /// The descriptors that become the child's standard input, output and error. For a negative number, the child
  /// inherits the stream of this process.
  std::array<int, 3> streams{-1, -1, -1};
  /// The only other descriptors that the child gets. They keep their numbers.
  std::vector<int> passed_descriptors{};
  /// Whether the child starts with the interrupts blocked.
  bool blocks_interrupts = false;
};

/// A child process. The kernel may kill the child when the thread that started it ends, so that thread must destroy
/// this object. The class is not thread-safe.
class Subprocess {
 public:
  /// Starts the program. Throws an Error if it cannot be started.
  Subprocess(const Program& program, const SubprocessOptions& options);
  Subprocess(const Subprocess&) = delete;
  Subprocess& operator=(const Subprocess&) = delete;
  /// Kills the child if it is still running, and waits for it to end.
  ~Subprocess();

  /// Returns the child's process id.
  [[nodiscard]] pid_t id() const { return id_; }
  /// Waits up to `timeout` for the child to end. Returns its status, or no value if the child is still running.
  std::optional<ExitStatus> wait(std::chrono::milliseconds timeout = {});
  /// Sends SIGKILL to the child if it is still running.
  void kill();
  /// Returns a Watch that is ready when the child has ended. On a kernel before 5.3, the Watch is never ready.
  [[nodiscard]] Watch watch() const { return {pidfd_.get()}; }
  /// Returns how often to call wait() if watch() does not work on this kernel, or no value if it does.
  [[nodiscard]] std::optional<std::chrono::milliseconds> poll_interval() const;

 private:
  /// Sets `status_` if waitpid, called with the given options, says that the child has ended.
  void reap(int wait_options);

  pid_t id_ = 0;
  Descriptor pidfd_;
  std::optional<ExitStatus> status_;
};

/// Returns a pointer to each text and then a null pointer, as execve takes them. `texts` must outlive the result.
std::vector<char*> null_terminated_pointers(const std::vector<std::string>& texts);

/// Converts the status that waitpid gives for a process that has ended.
ExitStatus decode_wait_status(int wait_status);

}  // namespace argosy::detail::platform
