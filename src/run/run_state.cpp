#include "run/run_state.hpp"

#include <argosy/error.hpp>

#include <fmt/core.h>

#include "text/strings.hpp"

namespace argosy::detail {

RunState::RunState(const RunOptions& run_options, EventBus& event_bus, EngineContext& context, PatternTracker& tracker,
                   std::map<std::string, std::size_t> limits)
    : options(run_options),
      bus(event_bus),
      engine(context),
      patterns(tracker),
      pool(limits_of(run_options),
           [this](const Subject& subject, Pool::Clock::time_point since, ThreadId thread) {
             bus.publish(LockWaited{subject, {since - start_, Pool::Clock::now() - since, thread + 1}});
           }),
      limits_(std::move(limits)) {}

void RunState::report(const TestFinished& result) {
  if (options.fail_fast && result.status == Status::failed) stop_after(id_of(result.subject));
  bus.publish(result);
}

void RunState::report(const HookFailed& failure) {
  if (options.fail_fast) stop_after(hook_id(failure.subject, failure.step));
  bus.publish(failure);
}

void RunState::report_skipped(const Subject& subject, const Blockage& blockage, ThreadId thread) {
  if (options.list_arguments) return bus.publish(TestListed{subject});
  bus.publish(TestFinished{subject, Status::skipped, {}, blockage.reason, blockage.by, 0, {now(), {}, thread + 1}, {}});
}

void RunState::report_end(const Subject& subject, std::chrono::nanoseconds start, ThreadId thread) {
  bus.publish(ScopeFinished{subject, {start, now() - start, thread + 1}});
}

Blockage RunState::stop_cause() {
  const std::lock_guard lock(mutex_);
  return {"--fail-fast, after " + first_failure_ + " failed", first_failure_};
}

void RunState::stop_after(std::string id) {
  {
    const std::lock_guard lock(mutex_);
    if (stopped_) return;
    first_failure_ = std::move(id);
    stopped_ = true;
  }
  pool.stop();
}

void RunState::agree_on_limit(const std::string& name, std::size_t count) {
  const std::lock_guard lock(mutex_);
  const std::size_t known = limits_.emplace(name, count).first->second;
  if (known != count)
    throw Error(fmt::format("{} is asked for with the limit {}, but has the limit {}", in_quotes(name), count, known));
}

}  // namespace argosy::detail
