// Finishes the reports of a run whose own process cannot go on: after a crash, a stuck step or a second interrupt.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <string>
#include <vector>

#include "platform/death.hpp"
#include "run/aftermath.hpp"
#include "run/watchdog.hpp"

namespace argosy::detail {

/// A signal handler only wakes the watchdog and waits for it. That thread does the rest, with all others kept from
/// publishing.
class Rescue final : public Watchdog::Duties {
 public:
  Rescue(RunState& run, FunctionRef<void()> save_reports);

 private:
  void on_start(bool has_thread) override;
  void on_wakeup() override;
  bool on_interrupt() override;
  void on_stuck(Casualty casualty, const std::string& message, const platform::Frames& frames) override;
  void on_spent() override;

  /// Holds the bus for good.
  bool take_over();
  void report_death(const platform::Death& death);
  void end_without(Survey survey, const Blockage& cause);
  [[nodiscard]] Standing standing_of(const Casualty& casualty) const;
  std::vector<std::string> write_off_teardowns(const std::vector<Casualty>& casualties);
  void finish(std::vector<Casualty> bystanders, const Blockage& cause);

  RunState* run_;
  FunctionRef<void()> save_reports_;
  Aftermath aftermath_;
  std::vector<std::string> lost_teardowns_;
  platform::DeathWatch death_watch_;
};

/// The last event.
void publish_end(RunState& run, std::size_t idle_patterns);

}  // namespace argosy::detail
