#include "lifecycle/run_state.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include "context/contexts.hpp"
#include "context/keyed.hpp"
#include "platform/signals.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

RunState::RunState(const RunOptions& run_options, EventBus& event_bus, EngineContext& context,
                   std::map<std::string, std::size_t> limits, const ProcessRole& role)
    : options(run_options),
      bus(event_bus),
      engine(context),
      children(role.children),
      parent(role.parent),
      start(role.start),
      pool(
          limits_of(run_options),
          [this](const Subject& subject, Pool::Clock::time_point since, ThreadId thread) {
            bus.publish(LockWaited{subject, timing_since(since - start, thread)});
          },
          run_options.pools),
      limits_(std::move(limits)) {
  track_keys(context, key_usage);
}

void RunState::begin_pass(std::size_t number, std::uint64_t pass_seed) {
  pass = number;
  seed = pass_seed;
  renew_keyed_latches();
  const auto hold = bus.hold();
  if (number > 1) published_hook_failures_.clear();
  // A new pass owes the teardowns of its classes and arguments anew, so it cannot make up for those of the last pass.
  std::erase_if(lost_teardowns_, [](const Teardown& teardown) { return teardown.hook != run_id; });
}

void RunState::stop_if_failing_fast(const std::string& failed_id) {
  if (options.fail_fast) stop({"--fail-fast, after " + failed_id + " failed", failed_id});
}

void RunState::report(const TestFinished& result, const EventBus::Lock& held) {
  if (result.status == Status::failed) stop_if_failing_fast(id_of(result.subject));
  bus.publish(result, held);
}

void RunState::report(const HookFailed& failure) {
  HookFailureValue value{hook_id(failure.subject, failure.step), {}};
  stop_if_failing_fast(value.first);
  for (const Failure& part : failure.failures) {
    // The message of a time-out has the stack of the stuck hook, which differs from one process to the next by chance.
    const bool is_timeout = part.kind == Failure::Kind::timeout;
    value.second.emplace_back(part.kind, place_text(part.where), is_timeout ? "" : part.message);
  }
  const auto hold = bus.hold();
  if (parent != nullptr || published_hook_failures_.insert(std::move(value)).second) bus.publish(failure);
}

SkipCause RunState::report_run_failure(Failure failure, OutputText output) {
  SkipCause cause{std::string(first_line(failure.message)), std::string(run_id)};
  Outcome outcome = failed_outcome(std::move(failure));
  outcome.timing = timing_now(main_thread);
  outcome.output = std::move(output);
  report(hook_event({}, Step::engine_end, outcome));
  return cause;
}

void RunState::report_skipped(const Subject& test, const SkipCause& cause, ThreadId thread, bool named_by_position) {
  if (options.list_arguments) return bus.publish(TestListed{test, named_by_position});
  Outcome outcome;
  outcome.skip = cause;
  outcome.timing = timing_now(thread);
  bus.publish(test_event(test, outcome));
}

void RunState::report_lost(const Teardown& teardown, const std::string& cause) {
  const auto hold = bus.hold();
  lost_teardowns_.insert(teardown);
  has_lost_teardowns_ = true;
  bus.publish(TeardownLost{OwnedSubject(teardown.hook).view(), teardown.step, teardown.fixture, cause});
}

void RunState::on_note(const ProcessNote& note) {
  if (parent != nullptr) {
    parent->on_note(note);
  } else {
    with_own_record([&](ProcessRecord& record) { record.add(note); });
  }
  react_to(note);
}

void RunState::react_to(const ProcessNote& note) {
  // Nothing can take back an unforgivable failure, so --fail-fast need not wait until it is reported.
  if (const auto* recorded = std::get_if<FailureRecorded>(&note); recorded != nullptr && recorded->failure.unforgivable)
    stop_if_failing_fast(result_id(recorded->scope.subject, recorded->scope.is_test, recorded->failure.step));

  const auto* noted = std::get_if<TeardownNoted>(&note);
  if (noted == nullptr || noted->is_owed || !has_lost_teardowns_) return;
  const Teardown& teardown = noted->teardown;
  const auto hold = bus.hold();
  if (lost_teardowns_.erase(teardown) > 0)
    bus.publish(TeardownMadeUp{OwnedSubject(teardown.hook).view(), teardown.step, teardown.fixture});
}

// A worker has no record of its own. Its parent takes the failures out of the worker's record when the result arrives.
void RunState::mark_reported(const std::string& id) {
  with_own_record([&](ProcessRecord& record) { record.mark_reported(id); });
}

void RunState::stop(SkipCause cause) {
  {
    const std::lock_guard lock(mutex_);
    const bool was_stopped = stopped_;
    if (!was_stopped) stop_cause_ = {std::move(cause.reason), std::move(cause.blocked_by), true};
    stopped_ = true;
    for (const platform::Wakeup* listener : stop_listeners_) listener->notify();
    if (was_stopped) return;
  }
  pool.stop();
}

SkipCause RunState::stop_cause() {
  const std::lock_guard lock(mutex_);
  return stopped_ ? stop_cause_ : interrupt_cause();
}

void RunState::set_stop_listener(const platform::Wakeup& wakeup, bool listens) {
  const std::lock_guard lock(mutex_);
  if (listens) {
    stop_listeners_.insert(&wakeup);
  } else {
    stop_listeners_.erase(&wakeup);
  }
}

void RunState::agree_on_limit(const std::string& name, std::size_t count) {
  if (options.pools.contains(name))
    throw Error(
        fmt::format("{} is asked for as a limit, but --pool defines it as a pool: use one_of()", in_quotes(name)));
  const std::lock_guard lock(mutex_);
  const std::size_t known = limits_.emplace(name, count).first->second;
  if (known != count)
    throw Error(fmt::format("{} is asked for with the limit {}, but has the limit {}", in_quotes(name), count, known));
}

SkipCause interrupt_cause() {
  return {"interrupted by " + platform::signal_name(platform::interrupt_signal()), std::string(run_id), true};
}

}  // namespace argosy::detail
