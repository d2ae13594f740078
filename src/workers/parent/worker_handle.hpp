// One worker, as its parent process sees it: the process, the channel to it, and what is known of its unfinished work.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <optional>
#include <string>
#include <vector>

#include "platform/exit_status.hpp"
#include "platform/wakeup.hpp"
#include "platform/worker_process.hpp"
#include "results/process_record.hpp"
#include "workers/parent/running_steps.hpp"

namespace argosy::detail {

/// Describes how a worker has ended.
struct WorkerExit {
  platform::ExitStatus status;
  /// What the worker's signal handler wrote, if it got to run.
  std::optional<platform::CrashReport> crash_report;
  /// The worker's last message, if it got that far.
  std::optional<Leaving> leaving;
  bool was_ready = false;
  /// If the parent process killed the worker, the reason.
  std::optional<Failure> kill_reason;
  std::string sanitizer_reports;
  /// What the worker left unfinished. `end.crash` is not filled in, because wording a crash takes time.
  ProcessEnd end;

  /// Returns true if the exit is a new failure. It is not if the worker ended normally, or because of a stuck step that
  /// has already been reported.
  [[nodiscard]] bool is_crash() const;
  /// Returns the failure for the exit, with the stack. Looking up the stack's function names may take a second.
  [[nodiscard]] Failure failure() const;
};

/// It must be used and destroyed on the thread that constructed it.
class WorkerHandle {
 public:
  using Receive = FunctionRef<void(WorkerMessage&)>;

  /// Starts the worker. `run` says which call of argosy::run it serves. Throws an Error if the process cannot be
  /// started.
  WorkerHandle(const platform::StartupState& startup, std::size_t run, WorkerSetup setup);

  [[nodiscard]] std::size_t number() const { return setup_.number; }
  /// Returns what is added to the numbers of the worker's threads in reports.
  [[nodiscard]] ThreadId first_thread() const;

  void send(const ToWorker& message);
  /// Calls `receive` for some of the messages that have arrived. Returns a value once the worker has ended and all its
  /// messages have been delivered. It never blocks.
  std::optional<WorkerExit> poll(Receive receive);
  /// Adds what to wait for before the next call of poll(), and shortens `longest` if poll() is needed sooner.
  void prepare_wait(std::vector<platform::Watch>& watches, std::optional<std::chrono::milliseconds>& longest);

  /// Takes a stuck step, with its failures and its output, out of what is known about the worker.
  UnfinishedScope take_stuck_step(ScopeKey scope);
  /// Describes the worker's unfinished work as it stood at `moment`.
  [[nodiscard]] ProcessEnd describe(Clock::time_point moment) const;
  [[nodiscard]] ProcessRecord& record() { return record_; }

 private:
  bool receive_some(Receive receive);
  void on(const Ready& message, Receive receive);
  void on(StepState& state, Receive receive);
  void on(const Printed& message, Receive receive);
  static void on(const Interrupted& message, Receive receive);
  void on(const Leaving& message, Receive receive);
  void on(WorkerMessage& message, Receive receive);
  void note_event(EventKinds& event);

  [[nodiscard]] bool reads_its_own_pipes() const { return is_ready_ && !leaving_; }
  [[nodiscard]] std::optional<Clock::time_point> deadline() const;
  void kill_if_frozen();
  void drain_output();
  void kill(Failure::Kind kind, std::string reason);
  WorkerExit describe_exit(const platform::ExitStatus& status);

  WorkerSetup setup_;
  platform::WorkerProcess process_;
  RunningSteps steps_;
  ProcessRecord record_;
  // The messages for a worker that is not ready yet.
  std::string unsent_;
  std::string received_;
  bool is_ready_ = false;
  std::optional<Clock::time_point> ended_at_;
  std::optional<Leaving> leaving_;
  std::optional<Failure> kill_reason_;
  // The time at which the worker was started, or later the time at which it began to leave.
  Clock::time_point since_ = Clock::now();
  // For each stream, how many bytes from its pipe have arrived in Printed messages.
  std::array<std::size_t, 2> bytes_from_pipes_{};
};

}  // namespace argosy::detail
