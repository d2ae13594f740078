// Finishes the reports when the process that the user started cannot go on: after a crash, after a stuck step, or at a
// second interrupt. crash_recorder.hpp shows how this fits together with the workers.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include "platform/crash.hpp"
#include "platform/frames.hpp"
#include "recovery/crash_recorder.hpp"
#include "recovery/watchdog.hpp"
#include "results/verdict.hpp"

namespace argosy::detail {

/// Very little is safe in a signal handler, so the handler only wakes the watchdog and waits. The watchdog's thread
/// does the rest, while it keeps all other threads from publishing.
class InProcessCrashHandler final : public Watchdog::Listener {
 public:
  /// `finish_reports` is called on the watchdog's thread once every test has a result. It must publish the end of the
  /// run, write the reports, and return the exit code.
  InProcessCrashHandler(RunState& run, FunctionRef<ExitCode()> finish_reports);

 private:
  void on_start(bool has_thread) override;
  void on_stop() override;
  void on_wakeup() override;
  bool on_interrupt() override;
  void on_stuck(UnfinishedScope step, const std::string& message, const platform::Frames& frames) override;
  void on_only_stuck_steps_left() override;

  /// Locks the event bus and never unlocks it, so that no other thread can publish any more. Returns false if another
  /// thread does not release the bus within a second.
  bool take_over_bus();
  void handle_crash(const platform::Crash& crash);
  [[nodiscard]] ProcessEnd describe_process(Clock::time_point moment) const;
  ExitCode end_without_crash(const SkipCause& cause);
  ExitCode end_run(ProcessEnd end, const SkipCause& known_cause);

  RunState* run_;
  FunctionRef<ExitCode()> finish_reports_;
  CrashRecorder recorder_;
  platform::CrashHandler crash_handler_;
};

}  // namespace argosy::detail
