#include "workers/child/parent_client.hpp"

#include "platform/cleanup.hpp"
#include "platform/interrupts.hpp"
#include "platform/process.hpp"
#include "platform/symbols.hpp"
#include "scope/exit_guard.hpp"
#include "workers/encoding.hpp"

namespace argosy::detail {
namespace {

template <class Kind>
const Kind* message_as(const ToParent& message) {
  return std::get_if<Kind>(std::get_if<WorkerMessage>(&message));
}

// Returns true for a message that is always followed by another before any more of the user's code runs. Sending the
// two together saves a system call, and no crash in the user's code can come between them.
bool may_be_delayed(const ToParent& message) {
  const auto* event = message_as<EventKinds>(message);
  if (const auto* scope = std::get_if<ScopeFinished>(event)) return !scope->subject.argument;
  return std::get_if<StepStarted>(event) != nullptr || std::get_if<StepFinished>(event) != nullptr;
}

bool ends_a_piece_of_work(const ToParent& message) {
  return message_as<Supplied>(message) != nullptr || message_as<MoreWanted>(message) != nullptr ||
         message_as<ClassClosed>(message) != nullptr || std::holds_alternative<Leaving>(message);
}

}  // namespace

void ParentClient::send(const ToParent& message) {
  const std::lock_guard lock(send_mutex_);
  // The parent must learn of an interrupt first. Otherwise it would hand out again what the interrupt has left undone.
  if (const int signal = platform::interrupt_signal(); signal != 0 && ends_a_piece_of_work(message))
    append_message(unsent_, ToParent(Interrupted{signal}));
  append_message(unsent_, message);
  if (may_be_delayed(message)) return;
  channel_->send(unsent_);
  unsent_.clear();
}

const WorkerSetup& ParentClient::await_setup() {
  while (early_messages_.empty()) {
    channel_->receive(received_, true);
    take_messages_to_worker(received_, [&](ToWorker& message) { early_messages_.push_back(std::move(message)); });
  }
  handle(early_messages_.front());
  early_messages_.erase(early_messages_.begin());
  return setup_;
}

void ParentClient::attach(RunState& run) {
  run_ = &run;
  run.pool.on_all_waiting([this](std::size_t grants) { send(AllWaiting{grants}); });
  run.key_usage.on_first_read(
      [this](const std::string& key, bool is_given_list) { send(KeyRead{key, is_given_list}); });
  for (ToWorker& message : std::exchange(early_messages_, {})) handle(message);
}

void ParentClient::on_start(bool has_thread) {
  if (!has_thread) abandon_run("a worker could not start a thread");
}

void ParentClient::on_wakeup() {
  channel_->receive(received_, false);
  take_messages_to_worker(received_, [&](ToWorker& message) { handle(message); });
}

bool ParentClient::on_interrupt() {
  send(Interrupted{platform::interrupt_signal()});
  return true;
}

void ParentClient::handle(ToWorker& message) {
  std::visit([this](auto& kind) { on(kind); }, message);
}

void ParentClient::on(const Stop& stop) {
  if (stop.signal != 0) platform::record_interrupt(stop.signal);
  // This cause is never reported, because a worker leaves the tests that a stop keeps from running to its parent.
  run_->stop({"the run has stopped", std::string(run_id)});
}

void ParentClient::on(LocksGranted& grant) {
  const ThreadId thread = grant.thread;
  {
    const std::lock_guard lock(receive_mutex_);
    grants_[thread] = std::move(grant);
  }
  run_->pool.wake(thread);
}

void ParentClient::queue(Work work) {
  {
    const std::lock_guard lock(receive_mutex_);
    work_.push_back(std::move(work));
  }
  has_work_.notify_one();
}

ParentClient::Work ParentClient::await_work() {
  std::unique_lock lock(receive_mutex_);
  has_work_.wait(lock, [&] { return !work_.empty(); });
  Work work = std::move(work_.front());
  work_.pop_front();
  return work;
}

std::optional<Assignment> ParentClient::await_assignment() {
  Work work = await_work();
  // A class with no supplier gets its batch unasked. If its Prepare failed, that batch is still in the queue.
  if (std::holds_alternative<ArgumentBatch>(work)) work = await_work();
  auto* assignment = std::get_if<Assignment>(&work);
  if (assignment == nullptr) return std::nullopt;
  known_names_ = assignment->known_names;
  return std::move(*assignment);
}

void ParentClient::report_arguments(const SuppliedArguments& arguments, bool by_supplier) {
  arguments_by_name_.clear();
  has_asked_for_batch_ = true;
  has_had_last_batch_ = false;
  if (!by_supplier) return;
  Supplied message{{}, arguments.named_by_position, known_names_ && known_names_ == digest_of_names(arguments.list)};
  if (!message.has_known_names) {
    for (const SuppliedArgument& argument : arguments.list) {
      if (!argument.tags.empty()) message.tags.emplace(message.names.size(), argument.tags);
      message.names.push_back(argument.name);
    }
  }
  send(std::move(message));
}

std::size_t ParentClient::index_of(const AssignedArgument& assigned, const ClassResults& results) {
  const std::vector<SuppliedArgument>& arguments = results.arguments;
  if (assigned.likely_index < arguments.size() && arguments[assigned.likely_index].name == assigned.name)
    return assigned.likely_index;
  for (std::size_t index = arguments_by_name_.size(); index < arguments.size(); ++index)
    arguments_by_name_.emplace(arguments[index].name, index);
  return arguments_by_name_.at(assigned.name);
}

Batch ParentClient::next_batch(ClassResults& results) {
  const bool has_asked = std::exchange(has_asked_for_batch_, false);
  if (has_had_last_batch_ || (!has_asked && run_->stopped())) return {};
  if (!has_asked) send(MoreWanted{});
  const auto message = std::get<ArgumentBatch>(await_work());
  has_had_last_batch_ = message.is_last;
  Batch batch{{}, message.is_serial};
  for (const AssignedArgument& assigned : message.arguments) {
    const std::size_t index = batch.arguments.emplace_back(index_of(assigned, results));
    if (assigned.tests.empty()) continue;
    ArgumentResults& argument = results.open(index);
    argument.restrict_to(assigned.tests);
    argument.without_body = assigned.without_body;
    for (const std::size_t test : assigned.taken_as_passed) argument.statuses[test] = Status::passed;
    for (const auto& [test, attempts] : assigned.earlier_attempts) argument.set_earlier_attempts(test, attempts);
  }
  return batch;
}

LockAnswer ParentClient::take_locks(ThreadId thread, const void* holder, const void* enclosing, const Subject& subject,
                                    const LockSet& locks) {
  const std::chrono::nanoseconds since = run_->now();
  run_->pool.suspend_until_woken(thread, [&] {
    send(LocksWanted{thread, reinterpret_cast<std::uintptr_t>(holder), reinterpret_cast<std::uintptr_t>(enclosing),
                     id_of(subject), locks});
  });
  const std::lock_guard lock(receive_mutex_);
  LocksGranted& grant = grants_[thread];
  return {std::move(grant.cycle), grant.waited ? std::optional(since) : std::nullopt, std::move(grant.members)};
}

void ParentClient::release_locks(const void* holder) { send(LocksReleased{reinterpret_cast<std::uintptr_t>(holder)}); }

// The parent looks up the function names in the stack. That can take seconds, and if this process did it, the parent
// might conclude in the meantime that this process is frozen.
void ParentClient::on_stuck(UnfinishedScope step, const std::string& message, const platform::Frames& frames) {
  send(StepStuck{step.key, message, frames, platform::own_memory_map()});
}

void ParentClient::on_only_stuck_steps_left() {
  send(Leaving{false});
  platform::kill_all_children();
  platform::exit_now(1);
}

}  // namespace argosy::detail
