#include "lifecycle/run_state.hpp"

#include <argosy/error.hpp>

#include <fmt/core.h>

#include "context/keyed.hpp"
#include "recovery/crash_text.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

SkipCause after_failure_of(const std::string& id) { return {"--fail-fast, after " + id + " failed", id}; }

}  // namespace

RunState::RunState(const RunOptions& run_options, EventBus& event_bus, EngineContext& context,
                   std::map<std::string, std::size_t> limits, const Relations& relations)
    : options(run_options),
      bus(event_bus),
      engine(context),
      processes(relations.processes),
      link(relations.link),
      start(relations.start),
      pool(limits_of(run_options),
           [this](const Subject& subject, Pool::Clock::time_point since, ThreadId thread) {
             bus.publish(LockWaited{subject, {since - start, Pool::Clock::now() - since, thread + 1}});
           }),
      limits_(std::move(limits)) {}

void RunState::begin_pass(std::size_t number, std::uint64_t pass_seed) {
  pass = number;
  seed = pass_seed;
  renew_keyed_latches();
  const std::lock_guard lock(mutex_);
  if (number > 1) hook_failures_.clear();
}

void RunState::report(const TestFinished& result) {
  if (options.fail_fast && result.status == Status::failed) stop(after_failure_of(id_of(result.subject)));
  bus.publish(result);
}

void RunState::report(const HookFailed& failure) {
  const std::string id = hook_id(failure.subject, failure.step);
  if (options.fail_fast) stop(after_failure_of(id));
  std::string whole = id;
  for (const Failure& part : failure.failures) {
    // Where a stuck hook is caught is chance.
    const bool is_timeout = part.kind == Failure::Kind::timeout;
    whole += '\n' + place_text(part.where) + (is_timeout ? without_stack(part.message) : part.message);
  }
  const auto is_new = [&] {
    const std::lock_guard lock(mutex_);
    return hook_failures_.insert(std::move(whole)).second;
  };
  if (link != nullptr || is_new()) bus.publish(failure);
}

void RunState::report_skipped(const Subject& subject, const SkipCause& skip_cause, ThreadId thread,
                              bool named_by_position) {
  if (options.list_arguments) return bus.publish(TestListed{subject, named_by_position});
  bus.publish(
      TestFinished{subject, Status::skipped, {}, skip_cause.reason, skip_cause.by, 0, {now(), {}, thread + 1}, {}});
}

void RunState::report_end(const Subject& subject, std::chrono::nanoseconds since, ThreadId thread) {
  bus.publish(ScopeFinished{subject, {since, now() - since, thread + 1}});
}

void RunState::note_debt(const std::string& hook, bool owed) {
  link != nullptr ? link->note_debt(hook, owed) : debts.note(0, hook, owed);
}

void RunState::stop(SkipCause cause) {
  {
    const std::lock_guard lock(mutex_);
    const bool was_stopped = stopped_;
    if (!was_stopped) stop_cause_ = std::move(cause);
    stopped_ = true;
    for (const platform::Wakeup* listener : stop_listeners_) listener->ring();
    if (was_stopped) return;
  }
  pool.stop();
}

SkipCause RunState::stop_cause() {
  const std::lock_guard lock(mutex_);
  return stopped_ ? stop_cause_ : SkipCause{interrupt_text(), std::string(run_id)};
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
  const std::lock_guard lock(mutex_);
  const std::size_t known = limits_.emplace(name, count).first->second;
  if (known != count)
    throw Error(fmt::format("{} is asked for with the limit {}, but has the limit {}", in_quotes(name), count, known));
}

std::string interrupt_text() { return "interrupted by " + platform::signal_name(platform::interrupt_signal()); }

}  // namespace argosy::detail
