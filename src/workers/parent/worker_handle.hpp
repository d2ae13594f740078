// One worker, as the process that started it sees it.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <optional>
#include <string>
#include <vector>

#include "platform/worker_channel.hpp"
#include "workers/parent/running_steps.hpp"

namespace argosy::detail {

/// How a worker has ended.
struct Ending {
  platform::ExitStatus status;
  std::optional<platform::CrashReport> crash_report;
  /// Its last message, where it came so far.
  std::optional<Leaving> leaving;
  bool was_ready = false;
  /// Why the runner has killed it, if it has.
  std::optional<Failure> verdict;

  /// The step that the end is laid to, with the loose output, and the others that were running.
  std::optional<StepSnapshot> culprit;
  std::vector<StepSnapshot> bystanders;
  OutputText loose_output;
  std::string sanitizer_reports;
  /// Whether a step had passed its limit by then.
  bool was_late = false;

  [[nodiscard]] bool is_orderly() const {
    return leaving && leaving->is_complete && status.is_success() && !crash_report;
  }
  /// Whether it has ended over a stuck step, which is on record.
  [[nodiscard]] bool follows_a_stuck_step() const {
    return (leaving && !leaving->is_complete) || (crash_report && crash_report->death.is_written_off);
  }
  [[nodiscard]] Failure::Kind kind() const { return verdict ? verdict->kind : Failure::Kind::crash; }
  /// With the stack, which takes a moment to look up.
  [[nodiscard]] std::string text() const;
};

/// It must be used and destroyed on the thread that made it.
class WorkerHandle {
 public:
  /// Throws an Error where the process cannot be started.
  WorkerHandle(const platform::Origin& origin, std::size_t run, WorkerSetup setup);

  [[nodiscard]] std::size_t number() const { return setup_.number; }
  /// What its threads' numbers start from in reports.
  [[nodiscard]] ThreadId first_thread() const;

  void send(const ToWorker& message);
  /// Hands over the messages that have come, apart from those that only keep `steps` up to date. Never blocks.
  std::optional<Ending> poll(FunctionRef<void(ToParent&)> receive);
  /// Adds what to wait for before the next poll(), and shortens `longest` where that is needed.
  void prepare_wait(std::vector<platform::Watch>& watches, std::optional<std::chrono::milliseconds>& longest);

  RunningSteps steps;

 private:
  bool receive_some(FunctionRef<void(ToParent&)> receive);
  void note(ToParent& message, FunctionRef<void(ToParent&)> receive);
  [[nodiscard]] bool reads_its_pipes() const { return ready_ && !leaving_; }
  [[nodiscard]] std::optional<Clock::time_point> deadline() const;
  void drain_output();
  void kill(Failure::Kind kind, std::string cause);
  Ending ending(const platform::ExitStatus& status);

  WorkerSetup setup_;
  platform::WorkerProcess process_;
  // Until it is ready.
  std::string held_back_;
  std::string received_;
  bool ready_ = false;
  std::optional<Clock::time_point> ended_at_;
  std::optional<Leaving> leaving_;
  std::optional<Failure> verdict_;
  // When it was started, or began to leave.
  Clock::time_point since_ = Clock::now();
  std::array<std::size_t, 2> bytes_from_pipes_{};
};

}  // namespace argosy::detail
