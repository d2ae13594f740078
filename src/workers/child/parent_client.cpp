#include "workers/child/parent_client.hpp"

#include "platform/symbols.hpp"
#include "scope/exit_guard.hpp"
#include "workers/encoding.hpp"

namespace argosy::detail {
namespace {

// Another message follows each of these before any more of the user's code runs.
bool may_wait(const ToParent& message) {
  const auto* event = std::get_if<EventKinds>(&message);
  if (const auto* scope = event != nullptr ? std::get_if<ScopeFinished>(event) : nullptr)
    return !scope->subject.argument;
  return event != nullptr &&
         (std::holds_alternative<StepStarted>(*event) || std::holds_alternative<StepFinished>(*event));
}

bool asks_for_work(const ToParent& message) {
  return std::holds_alternative<Supplied>(message) || std::holds_alternative<MoreWanted>(message) ||
         std::holds_alternative<ClassClosed>(message) || std::holds_alternative<Leaving>(message);
}

}  // namespace

void ParentClient::send(const ToParent& message) {
  const std::lock_guard lock(sending_);
  // The runner must not take what an interrupt has left undone for work to hand out again.
  if (const int signal = platform::interrupt_signal(); signal != 0 && asks_for_work(message))
    append_message(unsent_, ToParent(Stop{signal}));
  append_message(unsent_, message);
  if (may_wait(message)) return;
  line_->send(unsent_);
  unsent_.clear();
}

const WorkerSetup& ParentClient::await_setup() {
  while (orders_.empty()) {
    line_->receive(received_, true);
    take_orders(received_, [&](ToWorker& message) { orders_.push_back(std::move(message)); });
  }
  setup_ = std::get<WorkerSetup>(await_order());
  return setup_;
}

void ParentClient::attach(RunState& run) {
  run_ = &run;
  run.pool.on_all_waiting([this](std::size_t grants) { send(AllWaiting{grants}); });
  for (ToWorker& early : std::exchange(orders_, {})) sort_mail(early);
}

void ParentClient::on_start(bool has_thread) {
  if (!has_thread) abandon_run("a worker could not start a thread");
}

void ParentClient::on_wakeup() {
  line_->receive(received_, false);
  take_orders(received_, [&](ToWorker& message) { sort_mail(message); });
}

void ParentClient::sort_mail(ToWorker& message) {
  if (const auto* stop = std::get_if<Stop>(&message)) {
    if (stop->signal != 0) platform::adopt_interrupt(stop->signal);
    return run_->stop({"the run has stopped", {}});
  }
  std::unique_lock lock(mutex_);
  if (const auto* grant = std::get_if<LocksGranted>(&message)) {
    grants_[grant->thread] = *grant;
    lock.unlock();
    return run_->pool.wake(grant->thread);
  }
  orders_.push_back(std::move(message));
  lock.unlock();
  has_order_.notify_one();
}

ToWorker ParentClient::await_order() {
  std::unique_lock lock(mutex_);
  has_order_.wait(lock, [&] { return !orders_.empty(); });
  ToWorker order = std::move(orders_.front());
  orders_.pop_front();
  return order;
}

std::optional<Assignment> ParentClient::await_assignment() {
  ToWorker order = await_order();
  // The last class may not have come to its errands.
  if (std::holds_alternative<ArgumentBatch>(order)) order = await_order();
  if (auto* assignment = std::get_if<Assignment>(&order)) return std::move(*assignment);
  return std::nullopt;
}

void ParentClient::supplied(const SuppliedArguments& arguments, bool by_supplier) {
  Supplied message{{}, arguments.named_by_position};
  arguments_by_name_.clear();
  for (const SuppliedArgument& argument : arguments.list) {
    arguments_by_name_.emplace(argument.name, message.names.size());
    message.names.push_back(argument.name);
  }
  has_asked_ = true;
  had_last_errands_ = false;
  if (by_supplier) send(std::move(message));
}

Batch ParentClient::next_batch(ClassResults& results) {
  const bool has_asked = std::exchange(has_asked_, false);
  if (had_last_errands_ || (!has_asked && run_->stopped())) return {};
  if (!has_asked) send(MoreWanted{});
  const auto errands = std::get<ArgumentBatch>(await_order());
  had_last_errands_ = errands.are_last;
  Batch batch{{}, errands.serial};
  for (const AssignedArgument& errand : errands.list) {
    const std::size_t argument = batch.arguments.emplace_back(arguments_by_name_.at(errand.argument));
    if (errand.tests.empty()) continue;
    ArgumentResults& open = results.open(argument);
    open.restrict_to(errand.tests);
    for (const std::size_t test : errand.taken_as_passed) open.statuses[test] = Status::passed;
    for (const auto& [test, attempts] : errand.earlier) open.note_attempts(test, attempts);
  }
  return batch;
}

void ParentClient::began(ScopeKey scope, const Subject& subject, const Activity& activity) {
  send(StepBegan{scope, subject, activity.test != nullptr || subject.test, activity.step, activity.attempt,
                 activity.timing, activity.limit, Clock::now().time_since_epoch()});
}

LockAnswer ParentClient::take_locks(ThreadId thread, const void* holder, const void* parent, const Subject& subject,
                                    const LockSet& locks) {
  if (!setup_.shares_locks) return {};
  const std::chrono::nanoseconds since = run_->now();
  run_->pool.wait_outside(thread, [&] {
    send(LocksWanted{thread, reinterpret_cast<std::uintptr_t>(holder), reinterpret_cast<std::uintptr_t>(parent),
                     id_of(subject), locks});
  });
  const std::lock_guard lock(mutex_);
  LocksGranted& grant = grants_[thread];
  return {std::move(grant.cycle), grant.waited ? std::optional(since) : std::nullopt};
}

void ParentClient::release_locks(const void* holder) {
  if (setup_.shares_locks) send(LocksReleased{reinterpret_cast<std::uintptr_t>(holder)});
}

void ParentClient::on_event(const Event& event) { send(EventAccess::kind(event)); }

// The runner looks up the names. That can take long, and it must not think meanwhile that this process is frozen.
void ParentClient::on_stuck(StepSnapshot snapshot, const std::string& message, const platform::Frames& frames) {
  send(StepStuck{snapshot.scope, message, frames, platform::own_memory_map()});
}

void ParentClient::on_spent() {
  send(Leaving{false});
  platform::kill_all_children();
  platform::exit_now(1);
}

}  // namespace argosy::detail
