#include "run/scope_steps.hpp"

#include <argosy/detail/check.hpp>

#include <algorithm>
#include <thread>

#include "check/exceptions.hpp"
#include "check/exit_guard.hpp"
#include "check/info.hpp"
#include "check/step_end.hpp"
#include "fixtures/map_state.hpp"
#include "plan/shuffle.hpp"

namespace argosy::detail {
namespace {

void add(Findings& findings, Findings more, const Location& where) {
  for (Failure& failure : more.failures) {
    if (failure.where.file.empty()) failure.where = where;
    findings.failures.push_back(std::move(failure));
  }
  if (!findings.skip) findings.skip = std::move(more.skip);
}

}  // namespace

ScopeSteps::ScopeSteps(RunState& run, ThreadId thread, const Subject& subject, TestContext* test)
    : run_(&run), thread_(thread), subject_(&subject), ledger_(subject, test) {
  if (test != nullptr) running_.emplace(ledger_);
}

template <class Work>
Outcome ScopeSteps::perform(Step step, const Work& work) {
  if (run_->options.jitter.count() > 0) pause_before(step);
  const bool is_hook = !running_;
  const bool timed = is_hook || run_->bus.wants_steps();
  Outcome outcome;
  if (timed) outcome.timing = {run_->now(), {}, thread_ + 1};
  if (is_hook) running_.emplace(ledger_);
  work(outcome.findings);
  if (is_hook) running_.reset();
  if (timed) outcome.timing.duration = run_->now() - outcome.timing.start;
  for (Failure& failure : outcome.findings.failures) failure.step = step;
  if (run_->bus.wants_steps()) {
    const Status status = outcome.failed() ? Status::failed : outcome.passed() ? Status::passed : Status::skipped;
    run_->bus.publish(StepFinished{*subject_, step, status, outcome.timing});
  }
  return outcome;
}

void ScopeSteps::guard(const Location& where, Findings& findings, FunctionRef<void()> work) {
  last_site = nullptr;
  std::optional<StepEnded> ended;
  try {
    work();
  } catch (const StepEnded& end) {
    ended = end;
    forget_unwound_info();
  } catch (...) {
    if (!std::current_exception()) abandon_run("a step ended its own thread, or threw what is no C++ exception");
    record_current_exception(where);
  }
  Findings found = ledger_.has_findings() ? ledger_.take() : Findings{};
  // The end may have come from another thread, through a future, with its cause on record elsewhere.
  if (ended && ended->skipped && !found.skip) found.skip = ended->cause;
  if (ended && !ended->skipped && found.failures.empty()) {
    found.failures.push_back({Failure::Kind::check, where, "ended by a failure from elsewhere: " + ended->cause});
  }
  if (found.skip || !found.failures.empty()) add(findings, std::move(found), where);
}

void ScopeSteps::pause_before(Step step) const {
  const std::uint64_t random = random_for(random_for(run_->seed, id_of(*subject_)), name_of(step));
  const auto longest = static_cast<std::uint64_t>(run_->options.jitter.count());
  std::this_thread::sleep_for(std::chrono::nanoseconds(static_cast<std::int64_t>(random % (longest + 1))));
}

Outcome ScopeSteps::run(Step step, const Location& where, FunctionRef<void()> work) {
  return perform(step, [&](Findings& findings) { guard(where, findings, work); });
}

Outcome ScopeSteps::set_up(Step step, const std::vector<Member>& hooks, void* object, const Reach& reach,
                           std::size_t& begun) {
  if (hooks.empty()) return {};
  return perform(step, [&](Findings& findings) {
    for (const Member& hook : hooks) {
      ++begun;
      guard(hook.where, findings, [&] { Filled(hook, reach).call(object); });
      if (!findings.failures.empty() || findings.skip) return;
    }
  });
}

Outcome ScopeSteps::tear_down(Step step, const std::vector<Member>& hooks, void* object, const Reach& reach,
                              std::size_t begun, const Map& map, const Location& where) {
  if (hooks.empty() && !is_used(map) && !ledger_.has_findings()) return {};
  return perform(step, [&](Findings& findings) {
    for (const Member& hook : hooks) {
      if (hook.set_up_position && *hook.set_up_position >= begun) continue;
      guard(hook.where, findings, [&] { Filled(hook, reach).call(object); });
    }
    for (bool more = true; more;) guard(where, findings, [&] { more = release_newest(map); });
  });
}

Outcome ScopeSteps::finish(std::initializer_list<Box*> owned, const Map& map, const Location& where) {
  Outcome outcome;
  if (std::any_of(owned.begin(), owned.end(), [](const Box* box) { return box->get() != nullptr; })) {
    outcome = perform(Step::destroy, [&](Findings& findings) {
      for (Box* box : owned) guard(where, findings, [&] { box->reset(); });
    });
  }
  // A destructor may have added to the map.
  if (is_used(map)) {
    for (bool more = true; more;)
      guard(where, outcome.findings, [&] { more = release_newest(map) || end_newest_lease(map); });
  }
  running_.reset();
  // What other threads reported since the last step.
  add(outcome.findings, ledger_.close(), where);
  for (Failure& failure : outcome.findings.failures) failure.step = Step::destroy;
  return outcome;
}

std::optional<Blockage> ScopeSteps::settle(Step step, const Outcome& outcome) {
  if (outcome.failed()) {
    run_->report(HookFailed{*subject_, step, outcome.findings.failures, outcome.timing});
    const std::string id = hook_id(*subject_, step);
    return Blockage{id + " failed", id};
  }
  if (outcome.findings.skip) return Blockage{*outcome.findings.skip, {}};
  return std::nullopt;
}

}  // namespace argosy::detail
