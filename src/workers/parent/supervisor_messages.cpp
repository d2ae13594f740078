// The supervisor's dealings with what its workers say, and with how they end.
#include <algorithm>

#include "recovery/crash_text.hpp"
#include "workers/parent/supervisor.hpp"

namespace argosy::detail {

void Supervisor::wait_and_listen() {
  std::vector<platform::Watch> watches{stop_wakeup_.watch()};
  std::optional<std::chrono::milliseconds> longest;
  for (WorkerSlot& slot : slots_) {
    if (run_->stopped()) stop(slot);
    slot.worker->prepare_wait(watches, longest);
  }
  pass_on_answers();
  platform::wait_for(watches, longest);
  if (run_->stopped()) stop_wakeup_.clear();
  const auto hold = run_->bus.hold();
  slots_.remove_if([&](WorkerSlot& slot) {
    std::optional<Ending> ending = slot.worker->poll([&](ToParent& message) {
      std::visit(
          [&](auto& kind) {
            if constexpr (requires { this->on(slot, kind); }) this->on(slot, kind);
          },
          message);
    });
    if (ending) on_ending(slot, *ending);
    return ending.has_value();
  });
  pass_on_answers();
  if (std::all_of(slots_.begin(), slots_.end(),
                  [](const WorkerSlot& slot) { return slot.dispatch == nullptr || slot.is_waiting; })) {
    locks_.break_stall();
    pass_on_answers();
  }
}

void Supervisor::pass_on_answers() {
  for (LockBroker::Answer& answer : locks_.take_answers()) {
    for (WorkerSlot& slot : slots_) {
      if (slot.session.serial != answer.session) continue;
      ++slot.grants;
      slot.is_waiting = false;
      slot.worker->send(answer.grant);
    }
  }
}

void Supervisor::stop(WorkerSlot& slot) {
  const int signal = platform::interrupt_signal();
  // An interrupt after a stop is still news: it tells the running steps to end.
  if (!slot.is_stopped || signal != slot.signal) slot.worker->send(Stop{signal});
  slot.signal = signal;
  if (!std::exchange(slot.is_stopped, true)) locks_.cancel_waits(slot.session.serial);
}

void Supervisor::end_session(WorkerSlot& slot) {
  ClassDispatch* dispatch = std::exchange(slot.dispatch, nullptr);
  locks_.end_session(slot.session.serial);
  dispatch->end(slot.session);
  has_news_ = true;
  if (!dispatch->is_done()) return;
  dispatch->finish({});
  classes_.erase(
      std::find_if(classes_.begin(), classes_.end(), [&](const ClassDispatch& other) { return &other == dispatch; }));
}

void Supervisor::on(WorkerSlot& slot, const EventKinds& event) {
  if (const auto* test = std::get_if<TestFinished>(&event)) return slot.dispatch->take_result(*test);
  if (const auto* hook = std::get_if<HookFailed>(&event)) return run_->report(*hook);
  std::visit([&](const auto& kind) { run_->bus.publish(kind); }, event);
}

void Supervisor::on(WorkerSlot& slot, Supplied& supplied) {
  slot.dispatch->take_names(slot.session, std::move(supplied));
  on(slot, MoreWanted{});
}

void Supervisor::on(WorkerSlot& slot, const MoreWanted& /*message*/) {
  slot.worker->send(slot.dispatch->next_errands(slot.session, run_->stopped() || slot.is_stopped));
  has_news_ = true;
}

void Supervisor::on(WorkerSlot& slot, const ClassBlocked& message) {
  slot.dispatch->take_back(slot.session);
  slot.dispatch->block(message.cause);
}

void Supervisor::on(WorkerSlot& slot, const ClassClosed& /*message*/) { end_session(slot); }

void Supervisor::on(WorkerSlot& slot, const DebtNoted& message) {
  run_->debts.note(slot.worker->number(), message.hook, message.owed);
}

void Supervisor::on(WorkerSlot& slot, StepStuck& message) {
  slot.is_leaving = true;
  stop(slot);
  message.message += stack_text(message.frames, message.memory_map);
  std::optional<StepSnapshot> culprit = slot.worker->steps.take(message.scope);
  if (!culprit) return static_cast<void>(crashes_.blame_the_run(Failure::Kind::timeout, message.message, {}));
  const ResultPosition position = position_of(slot, *culprit);
  if (std::optional<std::string> hook = owed_after_each(position, *culprit))
    slot.lost_teardowns.push_back(std::move(*hook));
  message.message += lost_teardowns_text(teardowns_above(*run_, slot.worker->number(), position, *culprit));
  blame(slot, std::move(*culprit), Failure::Kind::timeout, std::move(message.message));
}

void Supervisor::on(WorkerSlot& slot, LocksWanted& wanted) {
  locks_.ask(slot.session.serial, std::move(wanted));
  if (slot.is_stopped) locks_.cancel_waits(slot.session.serial);
}

void Supervisor::on(WorkerSlot& slot, const LocksReleased& message) {
  locks_.release(slot.session.serial, message.holder);
  has_news_ = true;
}

void Supervisor::on(WorkerSlot& slot, const AllWaiting& message) { slot.is_waiting = message.grants == slot.grants; }

ResultPosition Supervisor::position_of(const WorkerSlot& slot, const StepSnapshot& snapshot) {
  return {slot.dispatch != nullptr ? &slot.dispatch->results : nullptr, snapshot};
}

void Supervisor::blame(WorkerSlot& slot, StepSnapshot culprit, Failure::Kind kind, std::string message) {
  const ResultPosition position = position_of(slot, culprit);
  const Step step = culprit.step;
  const SkipCause cause = crashes_.blame(position, std::move(culprit), kind, std::move(message));
  if (step == Step::engine_start) halt_ = cause;
  if (position.results != nullptr) slot.dispatch->note_culprit(slot.session, position, step, cause);
}

void Supervisor::on_ending(WorkerSlot& slot, Ending& ending) {
  has_news_ = true;
  std::vector<std::string>& lost = slot.lost_teardowns;
  const auto note_after_each = [&](const StepSnapshot& snapshot) {
    if (auto hook = owed_after_each(position_of(slot, snapshot), snapshot)) lost.push_back(std::move(*hook));
  };
  if (ending.culprit) note_after_each(*ending.culprit);
  std::for_each(ending.bystanders.begin(), ending.bystanders.end(), note_after_each);
  for (std::string& hook : run_->debts.write_off(slot.worker->number())) lost.push_back(std::move(hook));

  const OutputText& loose = ending.loose_output;
  if (ending.is_orderly() || ending.follows_a_stuck_step()) {
    if (!ending.sanitizer_reports.empty()) run_->bus.publish(Warning{ending.sanitizer_reports});
    if (!loose.empty()) run_->bus.publish(OutputKept{{}, Step::engine_end, {loose.out, loose.err}});
  } else if (std::string message =
                 ending.text() + (ending.was_ready && !ending.leaving ? lost_teardowns_text(lost) : "");
             ending.culprit) {
    blame(slot, std::move(*ending.culprit), ending.kind(), std::move(message));
  } else if (slot.dispatch != nullptr && !ending.bystanders.empty()) {
    slot.dispatch->note_suspects(ending.bystanders, {ending.kind(), {}, std::move(message)}, loose);
  } else {
    const SkipCause cause = crashes_.blame_the_run(ending.kind(), std::move(message), loose);
    failed_starts_ = ending.was_ready ? 0 : failed_starts_ + 1;
    if (failed_starts_ > most_workers_) halt_ = cause;
  }
  for (StepSnapshot& bystander : ending.bystanders) {
    const ResultPosition position = position_of(slot, bystander);
    crashes_.excuse(position, std::move(bystander));
  }
  crashes_.warn_of(lost);
  if (slot.dispatch == nullptr) return;
  run_->report_end({slot.dispatch->results.plan.definition->name, {}, {}}, slot.session.start, slot.session.thread);
  if (halt_) slot.dispatch->block(*halt_);
  end_session(slot);
}

}  // namespace argosy::detail
