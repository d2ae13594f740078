// Finishes the reports of a run whose own process cannot go on: after a crash, a stuck step or a second interrupt.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <string>
#include <vector>

#include "platform/crash.hpp"
#include "recovery/crash_recorder.hpp"
#include "recovery/watchdog.hpp"

namespace argosy::detail {

/// A signal handler only wakes the watchdog and waits for it. That thread does the rest, with all others kept from
/// publishing.
class InProcessCrashHandler final : public Watchdog::Duties {
 public:
  InProcessCrashHandler(RunState& run, FunctionRef<void()> save_reports);

 private:
  void on_start(bool has_thread) override;
  void on_wakeup() override;
  bool on_interrupt() override;
  void on_stuck(StepSnapshot snapshot, const std::string& message, const platform::Frames& frames) override;
  void on_spent() override;

  /// Holds the bus for good.
  bool take_over();
  void report_death(const platform::Crash& death);
  void end_without(Survey survey, const SkipCause& cause);
  [[nodiscard]] ResultPosition position_of(const StepSnapshot& snapshot) const;
  std::vector<std::string> write_off_teardowns(const std::vector<StepSnapshot>& snapshots);
  void finish(std::vector<StepSnapshot> bystanders, const SkipCause& cause);

  RunState* run_;
  FunctionRef<void()> save_reports_;
  CrashRecorder crashes_;
  std::vector<std::string> lost_teardowns_;
  platform::CrashWatch death_watch_;
};

/// The last event.
void publish_end(RunState& run, std::size_t idle_patterns);

}  // namespace argosy::detail
