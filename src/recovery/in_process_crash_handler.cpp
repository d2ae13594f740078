#include "recovery/in_process_crash_handler.hpp"

#include "platform/cleanup.hpp"
#include "platform/crash_handoff.hpp"
#include "platform/forks.hpp"
#include "platform/interrupts.hpp"
#include "platform/process.hpp"
#include "platform/service_thread.hpp"
#include "platform/signals.hpp"
#include "platform/standard_streams.hpp"
#include "platform/symbols.hpp"
#include "platform/threads.hpp"
#include "recovery/crash_text.hpp"
#include "scope/evidence_store.hpp"

namespace argosy::detail {
namespace {

using OwnerKind = platform::CrashOwner::Kind;

enum class WatchdogState : unsigned char { not_started, running, stopped, unavailable };

std::atomic<WatchdogState> watchdog_state = WatchdogState::not_started;

void print_unreported_crash(const platform::Crash& crash) {
  print_crash_context();
  platform::write_from_signal_handler(platform::Stream::error, crash.note.data());
  platform::write_from_signal_handler(
      platform::Stream::error, "\nThe reports could not be finished. With --forks, a run outlives its crashes.\n");
}

void on_crash(platform::Crash& crash) {
  identify_crash_owner(crash);
  const WatchdogState watchdog = watchdog_state;
  if (crash.can_resume && watchdog != WatchdogState::unavailable) {
    platform::publish_crash(crash);
    // The thread may be the one that has yet to start the watchdog, or that is writing the reports.
    if (watchdog != WatchdogState::running) platform::let_crashed_thread_resume();
    return platform::await_need_to_resume();
  }
  if (watchdog == WatchdogState::running) {
    platform::publish_crash(crash);
    if (platform::await_reports()) return;
  }
  print_unreported_crash(crash);
}

// Does the waiting and the ending for a crashed thread that may resume.
void end_process_after_reports(const platform::Crash& crash) {
  if (!platform::await_reports()) print_unreported_crash(crash);
  platform::end_process_after_crash();
}

ClassResults* class_named(const RunState& run, std::string_view name) {
  for (ClassResults* results : run.classes) {
    if (results->plan.definition->name == name) return results;
  }
  return nullptr;
}

}  // namespace

InProcessCrashHandler::InProcessCrashHandler(RunState& run, FunctionRef<ExitCode()> finish_reports)
    : run_(&run),
      finish_reports_(finish_reports),
      recorder_(
          run, [&run](std::string_view name) { return class_named(run, name); }, false),
      crash_handler_(&on_crash, false) {}

void InProcessCrashHandler::on_start(bool has_thread) {
  watchdog_state = has_thread ? WatchdogState::running : WatchdogState::unavailable;
  if (!has_thread)
    run_->bus.publish(Warning{"no thread could be started, so a crash or a stuck step would leave no report"});
}

void InProcessCrashHandler::on_stop() { watchdog_state = WatchdogState::stopped; }

void InProcessCrashHandler::on_wakeup() {
  if (const platform::Crash* crash = platform::crash_awaiting_reports()) {
    platform::ServiceThread ending_thread;
    if (crash->can_resume) ending_thread.start([crash] { end_process_after_reports(*crash); });
    handle_crash(*crash);
    if (crash->can_resume && !ending_thread.is_running()) end_process_after_reports(*crash);
    // The other thread ends the process.
    platform::block_forever();
  }
  const int signal = platform::second_interrupt_signal();
  if (signal == 0) return;
  SkipCause cause = interrupt_cause();
  cause.reason += ", twice";
  if (take_over_bus()) end_without_crash(cause);
  platform::exit_now(platform::exit_code_for_signal(signal));
}

bool InProcessCrashHandler::on_interrupt() {
  const std::string notice = interrupt_cause().reason +
                             ": waiting for the running steps and the teardowns; interrupt again to end immediately";
  // The bus may be held by a thread that is blocked on a full pipe. Waiting for it would miss a second interrupt.
  const auto hold = run_->bus.try_to_hold();
  if (hold) run_->bus.publish(Warning{notice});
  return hold.owns_lock();
}

void InProcessCrashHandler::on_stuck(UnfinishedScope step, const std::string& message, const platform::Frames& frames) {
  const std::string stack = stack_text(frames, platform::own_memory_map());
  const auto hold = run_->bus.hold();
  const std::vector<Teardown> owed = run_->with_own_record([&](ProcessRecord& record) {
    record.take_stuck_step(step);
    return record.owed_teardowns();
  });
  recorder_.record_stuck_step(std::move(step), message + stack, owed);
}

void InProcessCrashHandler::on_only_stuck_steps_left() {
  if (take_over_bus()) platform::exit_now(end_without_crash(run_->stop_cause()));
}

bool InProcessCrashHandler::take_over_bus() {
  return try_for_a_second([&] {
    auto hold = run_->bus.try_to_hold();
    return hold && hold.release() != nullptr;
  });
}

void InProcessCrashHandler::handle_crash(const platform::Crash& crash) {
  if (crash.owner.kind == OwnerKind::reporter) {
    run_->bus.take_over_from_crashed_thread();
  } else if (!take_over_bus()) {
    return;
  }
  if (crash.owner.kind == OwnerKind::stuck_step) {
    // That step has already failed, and has stopped the run.
    end_without_crash(run_->stop_cause());
  } else {
    ProcessEnd end = describe_process(crash.time);
    end.crash = Failure{Failure::Kind::crash, {}, crash_text(crash, platform::own_memory_map())};
    end.owner = crash.owner;
    end_run(std::move(end), {});
  }
  platform::note_reports_finished();
}

ProcessEnd InProcessCrashHandler::describe_process(Clock::time_point moment) const {
  RunningScopes running = inspect_running_scopes(moment);
  ProcessEnd end =
      run_->with_own_record([&](const ProcessRecord& record) { return record.describe(std::move(running.steps)); });
  end.forked_child_failed = platform::has_message_from_children();
  end.loose_output = std::move(running.loose_output);
  return end;
}

ExitCode InProcessCrashHandler::end_without_crash(const SkipCause& cause) {
  ProcessEnd end = describe_process(Clock::now());
  for (const UnfinishedScope& scope : end.scopes) {
    if (scope.state != UnfinishedScope::State::idle) run_->bus.publish(Warning{"cut off: " + scope.id()});
  }
  return end_run(std::move(end), cause);
}

ExitCode InProcessCrashHandler::end_run(ProcessEnd end, const SkipCause& known_cause) {
  platform::kill_all_children();
  EvidenceStore::get().finish_lost_process(
      run_->with_own_record([](const ProcessRecord& record) { return record.logs(); }), end);
  const CrashEffects effects = recorder_.record_end(std::move(end), known_cause);
  SkipCause cause = effects.cause;
  if (!effects.culprit.empty() && effects.culprit != run_id) cause.reason = "the process ended in " + effects.culprit;
  run_->children.abandon_workers(cause);
  for (ClassResults* results : run_->classes) results->skip_rest(cause, main_thread);
  const ExitCode code = finish_reports_();
  // The process guards clean up after this process in any case. After a second interrupt, nobody wants to wait for
  // that.
  if (platform::second_interrupt_signal() == 0) platform::run_cleanup_helpers();
  return code;
}

}  // namespace argosy::detail
