// The part of the Supervisor that handles its workers' messages and exits.
#include <algorithm>

#include "platform/interrupts.hpp"
#include "platform/wakeup.hpp"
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
  send_lock_answers();
  platform::wait_for_any(watches, longest);
  if (run_->stopped()) stop_wakeup_.clear();
  const auto hold = run_->bus.hold();
  slots_.remove_if([&](WorkerSlot& slot) {
    std::optional<WorkerExit> exit = slot.worker->poll(
        [&](WorkerMessage& message) { std::visit([&](auto& kind) { this->on(slot, kind); }, message); });
    if (exit) on_worker_exit(slot, *exit);
    return exit.has_value();
  });
  send_lock_answers();
  if (std::all_of(slots_.begin(), slots_.end(),
                  [](const WorkerSlot& slot) { return slot.dispatch == nullptr || slot.is_waiting; })) {
    locks_.break_stall();
    send_lock_answers();
  }
}

void Supervisor::send_lock_answers() {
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
  // A worker that has already been stopped must still be told of an interrupt, which asks its running steps to end.
  if (!slot.is_stopped || signal != slot.signal) slot.worker->send(Stop{signal});
  slot.signal = signal;
  if (!std::exchange(slot.is_stopped, true)) locks_.cancel_waits(slot.session.serial);
}

void Supervisor::end_session(WorkerSlot& slot) {
  ClassDispatch* dispatch = std::exchange(slot.dispatch, nullptr);
  locks_.end_session(slot.session.serial);
  dispatch->end(slot.session);
  has_news_ = true;
  if (dispatch->is_done()) finish_class(slot.class_position, {});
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
  slot.worker->send(slot.dispatch->next_batch(slot.session, run_->stopped() || slot.is_stopped));
  has_news_ = true;
}

void Supervisor::on(WorkerSlot& slot, const ClassSkipped& message) {
  slot.dispatch->take_class_skip(slot.session, message.cause);
}

void Supervisor::on(WorkerSlot& slot, const ArgumentSkipped& message) { slot.dispatch->take_argument_skip(message); }

void Supervisor::on(WorkerSlot& slot, const ClassClosed& /*message*/) { end_session(slot); }

void Supervisor::on(WorkerSlot& /*slot*/, const ProcessNote& note) { run_->react_to(note); }

void Supervisor::on(WorkerSlot& slot, const StepStuck& message) {
  run_->key_usage.note_lost_process();
  slot.is_leaving = true;
  stop(slot);
  slot.stuck_step = slot.crash_recorder.record_stuck_step(
      slot.worker->take_stuck_step(message.scope), message.message + stack_text(message.frames, message.memory_map),
      slot.worker->record().owed_teardowns());
  apply(slot, slot.stuck_step);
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

void Supervisor::on(WorkerSlot& /*slot*/, const KeyRead& message) {
  run_->key_usage.note_read(message.key, message.is_given_list);
}

void Supervisor::apply(WorkerSlot& slot, const CrashEffects& effects) {
  if (effects.blocks_run) halt_ = effects.cause;
  if (slot.dispatch != nullptr) slot.dispatch->note_effects(slot.session, effects);
}

void Supervisor::on_worker_exit(WorkerSlot& slot, WorkerExit& exit) {
  has_news_ = true;
  const bool is_crash = exit.is_crash();
  if (is_crash) run_->key_usage.note_lost_process();
  if (is_crash) {
    exit.end.crash = exit.failure();
  } else if (!exit.sanitizer_reports.empty()) {
    run_->bus.publish(Warning{exit.sanitizer_reports});
  }
  // Suspects can only be run again as part of a class.
  UnexplainedCrash unexplained{{}, exit.status, {}};
  const CrashEffects effects = slot.crash_recorder.record_end(
      exit.end, slot.stuck_step.cause, slot.dispatch != nullptr ? &unexplained.outcome : nullptr);
  failed_starts_ = exit.was_ready ? 0 : failed_starts_ + 1;
  if (failed_starts_ > most_workers_) halt_ = effects.cause;
  apply(slot, effects);

  ClassDispatch* dispatch = slot.dispatch;
  if (dispatch == nullptr) return;
  if (unexplained.outcome.failed()) {
    std::ranges::copy_if(exit.end.scopes, std::back_inserter(unexplained.suspects),
                         [](const UnfinishedScope& scope) { return scope.state == UnfinishedScope::State::running; });
    dispatch->note_unexplained(std::move(unexplained));
  }
  dispatch->explain(slot.session, effects, exit.status);
  dispatch->note_latches(exit.end.latches, (is_crash ? effects : slot.stuck_step).is_retried);
  run_->bus.publish(
      ScopeFinished{dispatch->results.subject(), run_->timing_since(slot.session.start, slot.session.thread)});
  if (halt_) dispatch->block(slot.session, *halt_);
  end_session(slot);
}

}  // namespace argosy::detail
