#include "recovery/watchdog.hpp"

#include <fmt/format.h>

#include "platform/crash_handoff.hpp"
#include "platform/interrupts.hpp"
#include "platform/launch_thread.hpp"
#include "scope/evidence_store.hpp"
#include "scope/scope_output.hpp"
#include "text/values.hpp"

namespace argosy::detail {
namespace {

using std::chrono::milliseconds;

constexpr milliseconds tick_interval{100};
constexpr milliseconds limit_check_interval{20};
// Other steps may be waiting for the stuck step, and may have no time limit of their own.
constexpr std::chrono::seconds longest_wait_after_stuck_step{60};

}  // namespace

Watchdog::Watchdog(RunState& run, Listener& listener, bool has_time_limits, Capture* capture)
    : run_(&run), listener_(&listener), capture_(capture), has_time_limits_(has_time_limits) {
  thread_.start([this] { watch(); });
  listener.on_start(is_running());
}

Watchdog::~Watchdog() {
  is_done_ = true;
  platform::signal_wakeup().notify();
  thread_.join();
  listener_->on_stop();
}

void Watchdog::watch() {
  const platform::Wakeup& wakeup = platform::signal_wakeup();
  std::optional<milliseconds> pause;
  if (run_->options.ticks || !wakeup.is_valid()) pause = tick_interval;
  if (has_time_limits_) pause = limit_check_interval;
  Clock::time_point next_tick = Clock::now() + tick_interval;
  for (bool interrupted = false; !is_done_;) {
    const std::array<platform::Watch, 2> pipes =
        capture_ != nullptr ? capture_->watches() : std::array<platform::Watch, 2>{};
    const std::array watches{wakeup.watch(), listener_->watch(), pending_interrupts_.watch(), pipes[0], pipes[1]};
    const bool has_output =
        platform::wait_for_any(watches, pending_interrupts_.is_any_pending() ? limit_check_interval : pause, 3) > 0;
    wakeup.clear();
    pending_interrupts_.take_overdue();
    if (has_output || platform::interrupt_signal() != 0 || platform::crash_awaiting_reports() != nullptr)
      start_output_reader();
    listener_->on_wakeup();
    if (platform::interrupt_signal() != 0 && !interrupted) {
      run_->stop(run_->stop_cause());
      interrupted = listener_->on_interrupt();
      if (!interrupted) pause = limit_check_interval;
    }
    if (has_time_limits_) look_for_stuck_steps();
    if (run_->options.ticks && Clock::now() >= next_tick) {
      next_tick = Clock::now() + tick_interval;
      if (const auto hold = run_->bus.try_to_hold()) run_->bus.publish(Tick{run_->now()});
    }
  }
  // A thread that has resumed after a crash may have ended the run before this thread woke up.
  if (platform::crash_awaiting_reports() != nullptr) listener_->on_wakeup();
}

// The watchdog watches the pipes until they first have output. It must hand them to a reader before it might block.
void Watchdog::start_output_reader() {
  if (capture_ != nullptr) capture_->start_reader();
}

void Watchdog::look_for_stuck_steps() {
  while (std::optional<StuckStep> stuck = mark_next_stuck_step(run_->options.timeout_grace)) {
    start_output_reader();
    const std::string id = stuck->scope.id();
    const std::string& fixture = stuck->scope.fixture;
    run_->stop(
        {"the run ended, as " + (fixture.empty() ? id : "the destructor of " + fixture) + " would not stop", id});
    if (stuck->is_on_pool_thread) run_->pool.abandon_stuck_thread();
    if (EvidenceStore::has_logs()) EvidenceStore::get().attach_logs(EvidenceOwner(stuck->scope));
    listener_->on_stuck(std::move(stuck->scope),
                        fmt::format("timed out after {}, and had not stopped {} later", duration_text(stuck->limit),
                                    duration_text(run_->options.timeout_grace)),
                        platform::frames_of(stuck->thread));
    if (!first_stuck_) first_stuck_ = Clock::now();
  }
  if (first_stuck_ &&
      (run_->pool.only_stuck_threads_remain() || Clock::now() > *first_stuck_ + longest_wait_after_stuck_step))
    listener_->on_only_stuck_steps_left();
}

void run_engine(Engine& engine, Watchdog::Listener& listener, FunctionRef<void(const std::optional<SkipCause>&)> work) {
  RunState& run = engine.state();
  engine.open();
  Outcome end;
  {
    std::optional<ScopeOutput> output;
    if (run.options.capture) output.emplace(engine.recorder());
    const Watchdog watchdog(run, listener, engine.has_time_limits(), output ? &output->capture() : nullptr);
    // Without the watchdog nobody would empty the pipes, and a test that prints a lot would block.
    if (output && !watchdog.is_running()) output->capture().release_descriptors();
    const platform::LaunchThread launch_thread;
    work(engine.start());
    run.pool.join();
    end = engine.shut_down();
  }
  engine.close(std::move(end));
}

void run_engine_for_workers(Engine& engine, Watchdog::Listener& listener, FunctionRef<void()> work) {
  const Watchdog watchdog(engine.state(), listener, false, nullptr);
  engine.open();
  engine.report_early_failures();
  work();
  engine.close({});
}

}  // namespace argosy::detail
