// The thread that acts while the other threads are busy, stuck or crashing. It stops the run at an interrupt, finds
// stuck steps, and tells the reporters that time is passing.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <atomic>
#include <optional>

#include "lifecycle/engine.hpp"
#include "platform/frames.hpp"
#include "platform/interrupts.hpp"
#include "platform/service_thread.hpp"
#include "platform/wakeup.hpp"
#include "scope/capture.hpp"
#include "scope/inspection.hpp"

namespace argosy::detail {

class Watchdog {
 public:
  /// Does what differs between a worker and the process that the user started. All members except on_start() and
  /// on_stop() are called on the watchdog's thread.
  class Listener {
   public:
    virtual ~Listener() = default;
    /// Is called before any step runs. `has_thread` is false if the system had no thread for the watchdog.
    virtual void on_start(bool has_thread) = 0;
    /// Is called after the watchdog's thread has ended.
    virtual void on_stop() {}
    /// Is called each time that the watchdog wakes up, before it does anything else.
    virtual void on_wakeup() = 0;
    /// Returns something else that should wake the watchdog up.
    [[nodiscard]] virtual platform::Watch watch() const { return {}; }
    /// Is called at the first interrupt. If it returns false, it is called again soon.
    virtual bool on_interrupt() = 0;
    /// Is called for each step that is still running when its time limit and the grace period have passed.
    virtual void on_stuck(UnfinishedScope step, const std::string& message, const platform::Frames& frames) = 0;
    /// Is called after a stuck step, once everything else that can end has ended. It must end the process.
    virtual void on_only_stuck_steps_left() = 0;
  };

  /// `capture` may be null.
  Watchdog(RunState& run, Listener& listener, bool has_time_limits, Capture* capture);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  /// Returns false if the system had no thread for the watchdog.
  [[nodiscard]] bool is_running() const { return thread_.is_running(); }

 private:
  void watch();
  void look_for_stuck_steps();
  void start_output_reader();

  RunState* run_;
  Listener* listener_;
  Capture* capture_;
  bool has_time_limits_;
  std::optional<Clock::time_point> first_stuck_;
  platform::PendingInterrupts pending_interrupts_;
  std::atomic<bool> is_done_ = false;
  platform::ServiceThread thread_;
};

/// Starts the engine, calls `work`, and shuts the engine down, all under a watchdog and with the output captured. If
/// the engine could not start, `work` gets the cause, and must skip all tests.
void run_engine(Engine& engine, Watchdog::Listener& listener, FunctionRef<void(const std::optional<SkipCause>&)> work);

/// The same for a process that leaves all testing to its workers, and so runs no steps of the user's.
void run_engine_for_workers(Engine& engine, Watchdog::Listener& listener, FunctionRef<void()> work);

}  // namespace argosy::detail
