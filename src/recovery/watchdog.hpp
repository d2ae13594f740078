// The thread that acts while the others are busy, stuck or dying.
#pragma once

#include <atomic>
#include <optional>

#include "lifecycle/run_state.hpp"
#include "platform/service_thread.hpp"
#include "platform/wakeup.hpp"
#include "scope/capture.hpp"
#include "scope/snapshots.hpp"

namespace argosy::detail {

/// It stops the run at an interrupt, tells reporters that time passes, and writes off steps that will not end.
class Watchdog {
 public:
  /// All are called on the watchdog's thread.
  class Duties {
   public:
    virtual ~Duties() = default;
    /// The one call on another thread, before any step runs.
    virtual void on_start(bool has_thread) = 0;
    /// First, each time that the watchdog wakes.
    virtual void on_wakeup() = 0;
    /// What should wake it too.
    [[nodiscard]] virtual platform::Watch watch() const { return {}; }
    /// Where it returns false, it is called again soon.
    virtual bool on_interrupt() = 0;
    virtual void on_stuck(StepSnapshot snapshot, const std::string& message, const platform::Frames& frames) = 0;
    /// After a stuck step, once everything else that can end has ended. It ends the process.
    virtual void on_spent() = 0;
  };

  /// `capture` may be null.
  Watchdog(RunState& run, Duties& duties, bool has_time_limits, Capture* capture);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  /// False where the system had no thread for it.
  [[nodiscard]] bool is_running() const { return thread_.is_running(); }

 private:
  void watch();
  void look_for_stuck_steps();
  void hand_over_the_pipes();

  RunState* run_;
  Duties* duties_;
  Capture* capture_;
  bool has_time_limits_;
  std::optional<Clock::time_point> first_stuck_;
  std::atomic<bool> done_ = false;
  platform::ServiceThread thread_;
};

}  // namespace argosy::detail
