// The supervisor's dealings with what its workers say, and with how they end.
#include <algorithm>

#include "fork/supervisor.hpp"
#include "run/death_text.hpp"

namespace argosy::detail {

void Supervisor::wait_and_listen() {
  std::vector<platform::Watch> watches{stop_wakeup_.watch()};
  std::optional<std::chrono::milliseconds> longest;
  for (Seat& seat : seats_) {
    if (run_->stopped()) stop(seat);
    seat.worker->prepare_wait(watches, longest);
  }
  pass_on_answers();
  platform::wait_for(watches, longest);
  if (run_->stopped()) stop_wakeup_.clear();
  const auto hold = run_->bus.hold();
  seats_.remove_if([&](Seat& seat) {
    std::optional<Ending> ending = seat.worker->poll([&](ToRunner& message) {
      std::visit(
          [&](auto& kind) {
            if constexpr (requires { this->on(seat, kind); }) this->on(seat, kind);
          },
          message);
    });
    if (ending) on_ending(seat, *ending);
    return ending.has_value();
  });
  pass_on_answers();
  if (std::all_of(seats_.begin(), seats_.end(),
                  [](const Seat& seat) { return seat.dispatch == nullptr || seat.is_waiting; })) {
    locks_.break_stall();
    pass_on_answers();
  }
}

void Supervisor::pass_on_answers() {
  for (LockBroker::Answer& answer : locks_.take_answers()) {
    for (Seat& seat : seats_) {
      if (seat.visit.serial != answer.visit) continue;
      ++seat.grants;
      seat.is_waiting = false;
      seat.worker->send(answer.grant);
    }
  }
}

void Supervisor::stop(Seat& seat) {
  const int signal = platform::interrupt_signal();
  // An interrupt after a stop is still news: it tells the running steps to end.
  if (!seat.is_stopped || signal != seat.signal) seat.worker->send(Stop{signal});
  seat.signal = signal;
  if (!std::exchange(seat.is_stopped, true)) locks_.cancel_waits(seat.visit.serial);
}

void Supervisor::end_visit(Seat& seat) {
  ClassDispatch* dispatch = std::exchange(seat.dispatch, nullptr);
  locks_.end_visit(seat.visit.serial);
  dispatch->end(seat.visit);
  has_news_ = true;
  if (!dispatch->is_done()) return;
  dispatch->finish({});
  classes_.erase(
      std::find_if(classes_.begin(), classes_.end(), [&](const ClassDispatch& other) { return &other == dispatch; }));
}

void Supervisor::on(Seat& seat, const EventKinds& event) {
  if (const auto* test = std::get_if<TestFinished>(&event)) return seat.dispatch->take_result(*test);
  if (const auto* hook = std::get_if<HookFailed>(&event)) return run_->report(*hook);
  std::visit([&](const auto& kind) { run_->bus.publish(kind); }, event);
}

void Supervisor::on(Seat& seat, Supplied& supplied) {
  seat.dispatch->take_names(seat.visit, std::move(supplied));
  on(seat, MoreWanted{});
}

void Supervisor::on(Seat& seat, const MoreWanted& /*message*/) {
  seat.worker->send(seat.dispatch->next_errands(seat.visit, run_->stopped() || seat.is_stopped));
  has_news_ = true;
}

void Supervisor::on(Seat& seat, const ClassBlocked& message) {
  seat.dispatch->take_back(seat.visit);
  seat.dispatch->block(message.cause);
}

void Supervisor::on(Seat& seat, const ClassClosed& /*message*/) { end_visit(seat); }

void Supervisor::on(Seat& seat, const DebtNoted& message) {
  run_->debts.note(seat.worker->number(), message.hook, message.owed);
}

void Supervisor::on(Seat& seat, StepStuck& message) {
  seat.is_leaving = true;
  stop(seat);
  message.message += stack_text(message.frames, message.memory_map);
  std::optional<Casualty> culprit = seat.worker->steps.take(message.scope);
  if (!culprit) return static_cast<void>(aftermath_.blame_the_run(Failure::Kind::timeout, message.message, {}));
  const Standing standing = standing_of(seat, *culprit);
  if (std::optional<std::string> hook = owed_after_each(standing, *culprit))
    seat.lost_teardowns.push_back(std::move(*hook));
  message.message += lost_teardowns_text(teardowns_above(*run_, seat.worker->number(), standing, *culprit));
  blame(seat, std::move(*culprit), Failure::Kind::timeout, std::move(message.message));
}

void Supervisor::on(Seat& seat, LocksWanted& wanted) {
  locks_.ask(seat.visit.serial, std::move(wanted));
  if (seat.is_stopped) locks_.cancel_waits(seat.visit.serial);
}

void Supervisor::on(Seat& seat, const LocksReleased& message) {
  locks_.release(seat.visit.serial, message.holder);
  has_news_ = true;
}

void Supervisor::on(Seat& seat, const AllWaiting& message) { seat.is_waiting = message.grants == seat.grants; }

Standing Supervisor::standing_of(const Seat& seat, const Casualty& casualty) {
  return {seat.dispatch != nullptr ? &seat.dispatch->account : nullptr, casualty};
}

void Supervisor::blame(Seat& seat, Casualty culprit, Failure::Kind kind, std::string message) {
  const Standing standing = standing_of(seat, culprit);
  const Step step = culprit.step;
  const Blockage cause = aftermath_.blame(standing, std::move(culprit), kind, std::move(message));
  if (step == Step::engine_start) halt_ = cause;
  if (standing.account != nullptr) seat.dispatch->note_culprit(seat.visit, standing, step, cause);
}

void Supervisor::on_ending(Seat& seat, Ending& ending) {
  has_news_ = true;
  std::vector<std::string>& lost = seat.lost_teardowns;
  const auto note_after_each = [&](const Casualty& casualty) {
    if (auto hook = owed_after_each(standing_of(seat, casualty), casualty)) lost.push_back(std::move(*hook));
  };
  if (ending.culprit) note_after_each(*ending.culprit);
  std::for_each(ending.bystanders.begin(), ending.bystanders.end(), note_after_each);
  for (std::string& hook : run_->debts.write_off(seat.worker->number())) lost.push_back(std::move(hook));

  const OutputText& loose = ending.loose_output;
  if (ending.is_orderly() || ending.follows_a_stuck_step()) {
    if (!ending.sanitizer_reports.empty()) run_->bus.publish(Warning{ending.sanitizer_reports});
    if (!loose.empty()) run_->bus.publish(OutputKept{{}, Step::engine_end, {loose.out, loose.err}});
  } else if (std::string message =
                 ending.text() + (ending.was_ready && !ending.leaving ? lost_teardowns_text(lost) : "");
             ending.culprit) {
    blame(seat, std::move(*ending.culprit), ending.kind(), std::move(message));
  } else if (seat.dispatch != nullptr && !ending.bystanders.empty()) {
    seat.dispatch->note_suspects(ending.bystanders, {ending.kind(), {}, std::move(message)}, loose);
  } else {
    const Blockage cause = aftermath_.blame_the_run(ending.kind(), std::move(message), loose);
    failed_starts_ = ending.was_ready ? 0 : failed_starts_ + 1;
    if (failed_starts_ > most_workers_) halt_ = cause;
  }
  for (Casualty& bystander : ending.bystanders) {
    const Standing standing = standing_of(seat, bystander);
    aftermath_.excuse(standing, std::move(bystander));
  }
  aftermath_.warn_of(lost);
  if (seat.dispatch == nullptr) return;
  run_->report_end({seat.dispatch->account.plan.definition->name, {}, {}}, seat.visit.start, seat.visit.thread);
  if (halt_) seat.dispatch->block(*halt_);
  end_visit(seat);
}

}  // namespace argosy::detail
