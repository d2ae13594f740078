#include "recovery/watchdog.hpp"

#include <fmt/core.h>

#include "text/values.hpp"

namespace argosy::detail {
namespace {

using std::chrono::milliseconds;

constexpr milliseconds tick_time{100};
constexpr milliseconds limit_time{20};
// The others may be waiting for the stuck step, with no limit of their own.
constexpr std::chrono::seconds wind_down_time{60};

}  // namespace

Watchdog::Watchdog(RunState& run, Duties& duties, bool has_time_limits, Capture* capture)
    : run_(&run),
      duties_(&duties),
      capture_(capture),
      has_time_limits_(has_time_limits || run.options.timeout.count() > 0) {
  thread_.start([this] { watch(); });
  duties.on_start(is_running());
}

Watchdog::~Watchdog() {
  done_ = true;
  platform::signal_wakeup().ring();
  thread_.join();
}

void Watchdog::watch() {
  const platform::Wakeup& wakeup = platform::signal_wakeup();
  std::optional<milliseconds> pause;
  if (run_->options.ticks || !wakeup.works()) pause = tick_time;
  if (has_time_limits_) pause = limit_time;
  Clock::time_point next_tick = Clock::now() + tick_time;
  for (bool interrupted = false; !done_;) {
    const std::array<platform::Watch, 2> pipes =
        capture_ != nullptr ? capture_->watches() : std::array<platform::Watch, 2>{};
    const bool has_output =
        platform::wait_for(std::array{wakeup.watch(), duties_->watch(), pipes[0], pipes[1]}, pause, 2) > 0;
    wakeup.clear();
    if (has_output || platform::interrupt_signal() != 0 || platform::crash_awaiting_reports() != nullptr)
      hand_over_the_pipes();
    duties_->on_wakeup();
    if (platform::interrupt_signal() != 0 && !interrupted) {
      run_->stop(run_->stop_cause());
      interrupted = duties_->on_interrupt();
      if (!interrupted) pause = limit_time;
    }
    if (has_time_limits_) look_for_stuck_steps();
    if (run_->options.ticks && Clock::now() >= next_tick) {
      next_tick = Clock::now() + tick_time;
      if (const auto hold = run_->bus.try_to_hold()) run_->bus.publish(Tick{run_->now()});
    }
  }
}

void Watchdog::hand_over_the_pipes() {
  if (capture_ != nullptr) capture_->start_reader();
}

void Watchdog::look_for_stuck_steps() {
  while (std::optional<StuckStep> stuck = write_off_a_stuck_step(run_->options.timeout_grace)) {
    hand_over_the_pipes();
    StepSnapshot& snapshot = stuck->snapshot;
    const std::string id = snapshot.id();
    run_->stop({"the run ended, as " + id + " would not stop", id});
    run_->pool.write_off();
    duties_->on_stuck(std::move(snapshot),
                      fmt::format("timed out after {}, and had not stopped {} later", duration_text(stuck->limit),
                                  duration_text(run_->options.timeout_grace)),
                      platform::frames_of(stuck->thread));
    if (!first_stuck_) first_stuck_ = Clock::now();
  }
  if (first_stuck_ && (run_->pool.is_spent() || Clock::now() > *first_stuck_ + wind_down_time)) duties_->on_spent();
}

}  // namespace argosy::detail
