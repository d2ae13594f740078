#include "run/rescue.hpp"

#include "platform/lifelines.hpp"
#include "platform/subprocess.hpp"
#include "platform/symbols.hpp"
#include "run/death_text.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

std::atomic<bool> has_rescuer = false;

void on_death(platform::Death& death) {
  place_death(death);
  if (has_rescuer && platform::await_rescue(death)) return;
  say_last_words();
  platform::write_in_handler(platform::Stream::error, death.note.data());
  platform::write_in_handler(platform::Stream::error,
                             "\nThe reports could not be finished. With --forks, a run outlives its crashes.\n");
}

std::string advice(const RunState& run) {
  return run.options.forks ? "" : "\n  this ended the run; with --forks 1, a new process would go on with the rest";
}

}  // namespace

Rescue::Rescue(RunState& run, FunctionRef<void()> save_reports)
    : run_(&run), save_reports_(save_reports), aftermath_(run, false), death_watch_(&on_death, false) {}

void Rescue::on_start(bool has_thread) {
  has_rescuer = has_thread;
  if (!has_thread)
    run_->bus.publish(Warning{"no thread could be started, so a crash or a stuck step would leave no report"});
}

void Rescue::on_wakeup() {
  if (const platform::Death* death = platform::death_to_rescue()) {
    if (take_over()) report_death(*death);
    platform::park_thread();
  }
  const int signal = platform::insisting_signal();
  if (signal == 0) return;
  if (take_over()) end_without(survey_running_scopes(), {interrupt_text() + ", twice", std::string(run_id)});
  platform::exit_now(platform::exit_code_after(signal));
}

bool Rescue::on_interrupt() {
  const std::string notice =
      interrupt_text() + ": waiting for the running steps and the teardowns; again to end at once";
  // A reader that takes no more output must not keep the second interrupt from being seen.
  const auto hold = run_->bus.try_to_hold();
  if (hold) run_->bus.publish(Warning{notice});
  return hold.owns_lock();
}

void Rescue::on_stuck(Casualty casualty, const std::string& message, const platform::Frames& frames) {
  const std::string stack = stack_text(frames, platform::own_memory_map());
  const auto hold = run_->bus.hold();
  const Standing standing = standing_of(casualty);
  const std::string lost = lost_teardowns_text(teardowns_above(*run_, 0, standing, casualty));
  if (std::optional<std::string> hook = owed_after_each(standing, casualty))
    lost_teardowns_.push_back(std::move(*hook));
  aftermath_.blame(standing, std::move(casualty), Failure::Kind::timeout, message + stack + lost + advice(*run_));
}

void Rescue::on_spent() {
  if (!take_over()) return;
  end_without(survey_running_scopes(), run_->stop_cause());
  const int signal = platform::interrupt_signal();
  platform::exit_now(signal != 0 ? platform::exit_code_after(signal) : 1);
}

bool Rescue::take_over() {
  return try_for_a_second([&] {
    auto hold = run_->bus.try_to_hold();
    return hold && hold.release() != nullptr;
  });
}

void Rescue::report_death(const platform::Death& death) {
  Survey survey = survey_running_scopes();
  if (death.is_written_off) {
    end_without(std::move(survey), run_->stop_cause());
    return platform::note_rescue_finished();
  }
  std::string message = death_text(death, platform::own_memory_map());
  message += lost_teardowns_text(write_off_teardowns(survey.casualties)) + advice(*run_);
  Blockage cause;
  if (std::optional<Casualty> culprit = take_culprit(survey.casualties, &death)) {
    culprit->output.append(survey.unowned_output);
    const Standing standing = standing_of(*culprit);
    cause = aftermath_.blame(standing, std::move(*culprit), Failure::Kind::crash, std::move(message));
    cause.reason = "the process ended in " + cause.by;
  } else {
    for (const Casualty& casualty : survey.casualties) message += "\n  running: " + casualty.id();
    cause = aftermath_.blame_the_run(Failure::Kind::crash, std::move(message), survey.unowned_output);
  }
  finish(std::move(survey.casualties), cause);
  platform::note_rescue_finished();
}

void Rescue::end_without(Survey survey, const Blockage& cause) {
  write_off_teardowns(survey.casualties);
  for (const Casualty& casualty : survey.casualties) run_->bus.publish(Warning{"cut off: " + casualty.id()});
  const OutputText& output = survey.unowned_output;
  if (!output.empty()) run_->bus.publish(OutputKept{{}, Step::engine_end, {output.out, output.err}});
  finish(std::move(survey.casualties), cause);
}

Standing Rescue::standing_of(const Casualty& casualty) const {
  for (ClassAccount* account : run_->accounts) {
    if (account->plan.definition->name == casualty.subject.view().class_name) return {account, casualty};
  }
  return {nullptr, casualty};
}

std::vector<std::string> Rescue::write_off_teardowns(const std::vector<Casualty>& casualties) {
  for (const Casualty& casualty : casualties) {
    if (auto hook = owed_after_each(standing_of(casualty), casualty)) lost_teardowns_.push_back(std::move(*hook));
  }
  for (std::string& hook : run_->debts.write_off(std::nullopt)) lost_teardowns_.push_back(std::move(hook));
  return lost_teardowns_;
}

void Rescue::finish(std::vector<Casualty> bystanders, const Blockage& cause) {
  platform::kill_all_children();
  for (Casualty& casualty : bystanders) {
    const Standing standing = standing_of(casualty);
    aftermath_.excuse(standing, std::move(casualty));
  }
  for (ClassAccount* account : run_->accounts) account->skip_rest(cause, main_thread);
  aftermath_.warn_of(lost_teardowns_);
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
