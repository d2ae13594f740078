// Runs a program that ends with all its descendants on request, or when this process dies.
// linux/process_guard.hpp explains the mechanism.
#pragma once

#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>

#include "platform/account.hpp"
#include "platform/exit_status.hpp"
#include "platform/program.hpp"

namespace argosy::detail::platform {

/// Says who a guarded program runs as, and how it is stopped.
struct GuardOptions {
  /// The user that the program runs as. With no value, the program runs as the same user as this process.
  std::optional<Account> account;
  /// The signal that asks the program to end.
  int stop_signal;
  /// How long the program and its descendants have to end before they are killed.
  std::chrono::milliseconds stop_grace;
  /// The path of an empty file that becomes the log. If the path is empty, the log is a file without a name.
  std::string log_path{};
};

/// A running program whose standard output and error go to a log. All member functions are thread-safe.
class GuardedProcess {
 public:
  /// Starts the program. Throws an Error if the program cannot be started.
  GuardedProcess(const Program& program, const GuardOptions& options);
  GuardedProcess(const GuardedProcess&) = delete;
  GuardedProcess& operator=(const GuardedProcess&) = delete;
  /// Calls stop().
  ~GuardedProcess();

  /// Returns the process id of the program.
  [[nodiscard]] int id() const;
  /// Waits up to `timeout` for the program to end. Returns its status, or no value if the program is still running.
  std::optional<ExitStatus> wait(std::chrono::milliseconds timeout = {});
  /// Returns the exit code as a shell would give it, or no value if the program is still running. Does not wait.
  std::optional<int> exit_code();
  /// Stops the program and all its descendants, and returns when they have ended. Later calls do nothing.
  void stop();

  /// Returns the number of bytes in the log.
  [[nodiscard]] std::size_t log_size() const;
  /// Returns the log from the byte at `offset` to its end.
  [[nodiscard]] std::string log(std::size_t offset) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace argosy::detail::platform
