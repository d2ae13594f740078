#include "recovery/in_process_crash_handler.hpp"

#include "platform/liveness_pipes.hpp"
#include "platform/subprocess.hpp"
#include "platform/symbols.hpp"
#include "recovery/crash_text.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

std::atomic<bool> has_rescuer = false;

void on_death(platform::Crash& death) {
  place_death(death);
  if (has_rescuer && platform::await_reports(death)) return;
  print_crash_context();
  platform::write_in_handler(platform::Stream::error, death.note.data());
  platform::write_in_handler(platform::Stream::error,
                             "\nThe reports could not be finished. With --forks, a run outlives its crashes.\n");
}

std::string advice(const RunState& run) {
  return run.options.forks ? "" : "\n  this ended the run; with --forks 1, a new process would go on with the rest";
}

}  // namespace

InProcessCrashHandler::InProcessCrashHandler(RunState& run, FunctionRef<void()> save_reports)
    : run_(&run), save_reports_(save_reports), crashes_(run, false), death_watch_(&on_death, false) {}

void InProcessCrashHandler::on_start(bool has_thread) {
  has_rescuer = has_thread;
  if (!has_thread)
    run_->bus.publish(Warning{"no thread could be started, so a crash or a stuck step would leave no report"});
}

void InProcessCrashHandler::on_wakeup() {
  if (const platform::Crash* death = platform::crash_awaiting_reports()) {
    if (take_over()) report_death(*death);
    platform::park_thread();
  }
  const int signal = platform::insisting_signal();
  if (signal == 0) return;
  if (take_over()) end_without(survey_running_scopes(), {interrupt_text() + ", twice", std::string(run_id)});
  platform::exit_now(platform::exit_code_after(signal));
}

bool InProcessCrashHandler::on_interrupt() {
  const std::string notice =
      interrupt_text() + ": waiting for the running steps and the teardowns; again to end at once";
  // A reader that takes no more output must not keep the second interrupt from being seen.
  const auto hold = run_->bus.try_to_hold();
  if (hold) run_->bus.publish(Warning{notice});
  return hold.owns_lock();
}

void InProcessCrashHandler::on_stuck(StepSnapshot snapshot, const std::string& message,
                                     const platform::Frames& frames) {
  const std::string stack = stack_text(frames, platform::own_memory_map());
  const auto hold = run_->bus.hold();
  const ResultPosition position = position_of(snapshot);
  const std::string lost = lost_teardowns_text(teardowns_above(*run_, 0, position, snapshot));
  if (std::optional<std::string> hook = owed_after_each(position, snapshot))
    lost_teardowns_.push_back(std::move(*hook));
  crashes_.blame(position, std::move(snapshot), Failure::Kind::timeout, message + stack + lost + advice(*run_));
}

void InProcessCrashHandler::on_spent() {
  if (!take_over()) return;
  end_without(survey_running_scopes(), run_->stop_cause());
  const int signal = platform::interrupt_signal();
  platform::exit_now(signal != 0 ? platform::exit_code_after(signal) : 1);
}

bool InProcessCrashHandler::take_over() {
  return try_for_a_second([&] {
    auto hold = run_->bus.try_to_hold();
    return hold && hold.release() != nullptr;
  });
}

void InProcessCrashHandler::report_death(const platform::Crash& death) {
  Survey survey = survey_running_scopes();
  if (death.is_written_off) {
    end_without(std::move(survey), run_->stop_cause());
    return platform::note_reports_finished();
  }
  std::string message = crash_text(death, platform::own_memory_map());
  message += lost_teardowns_text(write_off_teardowns(survey.snapshots)) + advice(*run_);
  SkipCause cause;
  if (std::optional<StepSnapshot> culprit = take_culprit(survey.snapshots, &death)) {
    culprit->output.append(survey.unowned_output);
    const ResultPosition position = position_of(*culprit);
    cause = crashes_.blame(position, std::move(*culprit), Failure::Kind::crash, std::move(message));
    cause.reason = "the process ended in " + cause.by;
  } else {
    for (const StepSnapshot& snapshot : survey.snapshots) message += "\n  running: " + snapshot.id();
    cause = crashes_.blame_the_run(Failure::Kind::crash, std::move(message), survey.unowned_output);
  }
  finish(std::move(survey.snapshots), cause);
  platform::note_reports_finished();
}

void InProcessCrashHandler::end_without(Survey survey, const SkipCause& cause) {
  write_off_teardowns(survey.snapshots);
  for (const StepSnapshot& snapshot : survey.snapshots) run_->bus.publish(Warning{"cut off: " + snapshot.id()});
  const OutputText& output = survey.unowned_output;
  if (!output.empty()) run_->bus.publish(OutputKept{{}, Step::engine_end, {output.out, output.err}});
  finish(std::move(survey.snapshots), cause);
}

ResultPosition InProcessCrashHandler::position_of(const StepSnapshot& snapshot) const {
  for (ClassResults* results : run_->class_results) {
    if (results->plan.definition->name == snapshot.subject.view().class_name) return {results, snapshot};
  }
  return {nullptr, snapshot};
}

std::vector<std::string> InProcessCrashHandler::write_off_teardowns(const std::vector<StepSnapshot>& snapshots) {
  for (const StepSnapshot& snapshot : snapshots) {
    if (auto hook = owed_after_each(position_of(snapshot), snapshot)) lost_teardowns_.push_back(std::move(*hook));
  }
  for (std::string& hook : run_->debts.write_off(std::nullopt)) lost_teardowns_.push_back(std::move(hook));
  return lost_teardowns_;
}

void InProcessCrashHandler::finish(std::vector<StepSnapshot> bystanders, const SkipCause& cause) {
  platform::kill_all_children();
  for (StepSnapshot& snapshot : bystanders) {
    const ResultPosition position = position_of(snapshot);
    crashes_.excuse(position, std::move(snapshot));
  }
  for (ClassResults* results : run_->class_results) results->skip_rest(cause, main_thread);
  crashes_.warn_of(lost_teardowns_);
  publish_end(*run_, 0);
  save_reports_();
  // They clean up anyway. After a second interrupt nobody waits for that.
  if (platform::insisting_signal() == 0) platform::release_helpers();
}

void publish_end(RunState& run, std::size_t idle_patterns) {
  if (limits_were_lifted()) run.bus.publish(Warning{"time limits were off, as a debugger is attached"});
  run.bus.publish(
      RunFinished{run.bus.totals(), run.now(), platform::interrupt_signal(), run.split_digest(), idle_patterns});
}

}  // namespace argosy::detail
