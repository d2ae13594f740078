// The parent process's connection to a worker. parent_channel.hpp is the other side, and linux/worker_channel.hpp
// explains the mechanism.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "platform/crash.hpp"
#include "platform/exit_status.hpp"
#include "platform/standard_streams.hpp"
#include "platform/wakeup.hpp"

namespace argosy::detail::platform {

/// What a worker leaves for its parent process when it crashes.
struct CrashReport {
  /// The crash, as the worker saw it.
  Crash crash;
  /// The worker's memory map, which symbols_of() needs for the frames of the crash.
  std::string memory_map;
};

/// All that is needed to start this test program again in the same way, whatever the tests have changed since.
struct StartupState {
  /// The command line, starting with the program's name.
  std::vector<std::string> arguments;
  /// The environment variables, each as NAME=value.
  std::vector<std::string> environment;
  /// The working directory.
  std::string directory;
  /// The open files that a new program inherits, other than the standard streams.
  std::vector<std::intptr_t> inherited_handles;

  /// Returns this process's command line, with the environment, directory and open files that it has now.
  static StartupState current();
};

/// A worker, which is this test program started again. No member function waits for the worker's code to do anything.
/// The class is not thread-safe. The worker is killed if the thread that started it ends, so that thread must destroy
/// this object.
class WorkerProcess {
 public:
  /// Starts a worker for one call of argosy::run, which `run_number` counts from 1. If `capture` is true, the worker's
  /// standard output and error are pipes, and otherwise it inherits them. Throws an Error if it cannot be started.
  WorkerProcess(const StartupState& startup, std::size_t run_number, bool capture);
  WorkerProcess(const WorkerProcess&) = delete;
  WorkerProcess& operator=(const WorkerProcess&) = delete;
  /// Kills the worker if it is still running, and waits for it to end.
  ~WorkerProcess();

  /// Sends bytes to the worker. Those that cannot be sent immediately are kept for later calls of exchange().
  void send(std::string_view bytes);
  /// Sends bytes that were kept, and appends some of the bytes that have arrived to `received`. Returns whether any had
  /// arrived.
  bool exchange(std::string& received);
  /// Appends the watches that are ready when exchange() has work or the worker has exited. If `with_output` is true,
  /// also appends those that are ready when drain_output() has work.
  void add_watches(std::vector<Watch>& watches, bool with_output) const;
  /// Returns the longest time to wait before calling status() again, or no value if the watches are enough.
  [[nodiscard]] std::optional<std::chrono::milliseconds> poll_interval() const;

  /// Passes the output that is in the worker's pipes to `take`. Call it only while the worker does not read the pipes
  /// itself, which is before and after its run.
  void drain_output(FunctionRef<void(Stream, std::string_view)> take);
  /// Returns the output that the worker read from a pipe but never sent, given that `bytes_received` bytes from that
  /// pipe have arrived in its messages. Call it after the worker has exited.
  [[nodiscard]] std::string unsent_output(Stream stream, std::size_t bytes_received) const;
  /// Returns what the worker passed to ParentChannel::write_crash_report(), or no value if it did not call that.
  [[nodiscard]] std::optional<CrashReport> crash_report() const;
  /// Returns the text of all reports that sanitizers have written in the worker.
  [[nodiscard]] std::string sanitizer_reports() const;
  /// Returns true if a child that one of the worker's tests forked has failed a check, and the worker never collected
  /// that.
  [[nodiscard]] bool has_uncollected_fork_failure() const;

  /// Returns whether the worker itself has ended. Its helper processes may still be cleaning up.
  bool has_exited();
  /// Returns how the worker ended. There is no value until the worker has ended and its helper processes have either
  /// finished cleaning up or run out of time.
  std::optional<ExitStatus> status();
  /// Kills the worker if it is still running.
  void kill();
  /// Returns whether a debugger is attached to the worker.
  [[nodiscard]] bool is_debugged() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace argosy::detail::platform
