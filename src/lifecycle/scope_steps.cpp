#include "lifecycle/scope_steps.hpp"

#include <argosy/detail/check.hpp>

#include <algorithm>
#include <thread>

#include "check/exceptions.hpp"
#include "check/info.hpp"
#include "check/step_end.hpp"
#include "context/access.hpp"
#include "context/contexts.hpp"
#include "context/map_state.hpp"
#include "lifecycle/interception.hpp"
#include "plan/shuffle.hpp"
#include "platform/forks.hpp"
#include "platform/wakeup.hpp"
#include "scope/exit_guard.hpp"
#include "text/values.hpp"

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

void Outcome::add_later(Outcome later) {
  for (Failure& failure : later.findings.failures) findings.failures.push_back(std::move(failure));
  output.append(later.output);
}

ScopeSteps::ScopeSteps(RunState& run, ThreadId thread, const Subject& subject, const StepContexts& contexts,
                       const Location& where, std::chrono::nanoseconds start)
    : run_(&run), thread_(thread), subject_(&subject), contexts_(&contexts), where_(&where), recorder_(subject) {
  Activity& activity = recorder_.activity;
  activity.context = contexts.own_context();
  activity.timing = {start, {}, thread + 1};
  activity.thread = platform::this_thread_handle();
  activity.limit = contexts.limit;
  if (contexts.test == nullptr) return;
  activity.test = contexts.test;
  activity.attempt = contexts.test->attempt();
  activity.step.store(Step::before_each, std::memory_order_relaxed);
  is_test_ = true;
  recorder_.start_running();
}

Outcome ScopeSteps::perform(Step step, Work work) {
  if (run_->options.jitter.count() > 0) pause_before(step);
  if (contexts_->interceptors.empty()) return measure(step, true, work);
  return measure(step, true, [&](Findings& findings) {
    const auto judged = [&] {
      work(findings);
      note_lateness(findings);
    };
    intercept(
        {step, subject_, contexts_, &findings}, [&](FunctionRef<void()> call) { guard(*where_, findings, call); },
        judged);
  });
}

Outcome ScopeSteps::measure(Step step, bool announced, Work work) {
  announced = announced && run_->bus.wants_steps();
  const bool is_hook = !is_test_;
  Outcome outcome;
  if (is_hook || announced) outcome.timing = {run_->now(), {}, thread_ + 1};
  if (announced) run_->bus.publish(StepStarted{*subject_, step, outcome.timing});
  if (is_hook) {
    recorder_.activity.timing = outcome.timing;
    has_added_notes_ = false;
  }
  begin(step);
  if (is_hook) recorder_.start_running();
  work(outcome.findings);
  end(step, outcome.findings);
  if (is_hook) {
    recorder_.stop_running();
    if (recorder_.has_output()) outcome.output = recorder_.take_output();
  }
  if (is_hook || announced) outcome.timing.duration = run_->now() - outcome.timing.start;
  for (Failure& failure : outcome.findings.failures) {
    failure.step = step;
    failure.attempt = recorder_.activity.attempt;
    if (failure.where.file.empty()) failure.where = *where_;
  }
  recorder_.settle(is_hook ? std::span<const Failure>() : outcome.findings.failures);
  if (announced) run_->bus.publish(StepFinished{*subject_, step, outcome.findings.status(), outcome.timing});
  if (run_->link != nullptr) run_->link->ended(recorder_.key(), outcome.findings.failures);
  return outcome;
}

void ScopeSteps::begin(Step step) {
  Activity& activity = recorder_.activity;
  activity.step.store(step, std::memory_order_relaxed);
  if (run_->link != nullptr) run_->link->began(recorder_.key(), *subject_, activity);
  if (activity.limit.count() == 0) return;
  is_late_ = false;
  activity.deadline = Clock::now() + activity.limit;
  activity.limit_state = Activity::Limit::ticking;
}

void ScopeSteps::note_lateness(Findings& findings) {
  if (is_late_ || !recorder_.activity.is_overdue()) return;
  is_late_ = true;
  // First, since what else the step has failed with may only follow from being told to stop.
  findings.failures.insert(findings.failures.begin(),
                           {Failure::Kind::timeout, {}, "timed out after " + duration_text(recorder_.activity.limit)});
  add_notes(findings.failures.front());
}

void ScopeSteps::end(Step step, Findings& findings) {
  Activity& activity = recorder_.activity;
  if (activity.limit.count() > 0) {
    note_lateness(findings);
    // It has been reported, and what it holds counts as lost.
    if (!recorder_.stop_the_clock()) platform::park_thread();
  }
  if (activity.cut_short.load(std::memory_order_relaxed) && !is_teardown(step) && !findings.skip)
    findings.skip = interrupt_text();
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
  if (platform::in_forked_child()) {
    record_failure({Failure::Kind::framework, where, "it came to the end of the step: end it with _exit"});
    exit_with_failure();
  }
  recorder_.hear_forked_children();
  if (!ended && !recorder_.has_findings()) return;
  Findings found = recorder_.take();
  // The end may have come from another thread, through a future, with its cause on record elsewhere.
  if (ended && ended->skipped && !found.skip) found.skip = ended->cause;
  if (ended && !ended->skipped && found.failures.empty()) {
    found.failures.push_back({Failure::Kind::check, where, "ended by a failure from elsewhere: " + ended->cause});
  }
  if (!found.failures.empty()) add_notes(found.failures.back());
  add(findings, std::move(found), where);
}

// Once for a test, and for each hook.
void ScopeSteps::add_notes(Failure& failure) {
  if (std::exchange(has_added_notes_, true)) return;
  failure.message +=
      Access::services(*contexts_->engine)
          .failure_notes.text_for({contexts_->engine, contexts_->test_class, contexts_->argument, contexts_->test});
}

void ScopeSteps::pause_before(Step step) const {
  const std::uint64_t random = random_for(random_for(run_->seed, id_of(*subject_)), name_of(step));
  const auto longest = static_cast<std::uint64_t>(run_->options.jitter.count());
  std::this_thread::sleep_for(std::chrono::nanoseconds(static_cast<std::int64_t>(random % (longest + 1))));
}

Outcome ScopeSteps::run(Step step, const Location& where, FunctionRef<void()> work) {
  return perform(step, [&](Findings& findings) { guard(where, findings, work); });
}

Outcome ScopeSteps::run(Step step, const Location& where, FunctionRef<void()> work,
                        FunctionRef<void(Findings&)> judge) {
  return perform(step, [&](Findings& findings) {
    guard(where, findings, work);
    judge(findings);
  });
}

Outcome ScopeSteps::run_unintercepted(Step step, FunctionRef<void()> work) {
  return measure(step, false, [&](Findings& findings) { guard(*where_, findings, work); });
}

Outcome ScopeSteps::run_elsewhere(FunctionRef<Outcome()> work) {
  OutputText output;
  Outcome outcome = measure(Step::test, true, [&](Findings& findings) {
    Outcome there = work();
    findings = std::move(there.findings);
    output = std::move(there.output);
  });
  outcome.output = std::move(output);
  return outcome;
}

void ScopeSteps::owe(Step teardown) {
  debt_ = teardown == Step::engine_end ? std::string(engine_debt) : hook_id(*subject_, teardown);
  run_->note_debt(debt_, true);
}

Outcome ScopeSteps::set_up(Step step, const std::vector<Member>& hooks, void* object) {
  if (!has_work(hooks)) return {};
  return perform(step, [&](Findings& findings) {
    for (std::size_t position = 0; position < hooks.size() && findings.status() == Status::passed; ++position) {
      set_ups_begun_ = position + 1;
      guard(hooks[position].where, findings, [&] { Filled(hooks[position], *contexts_).call(object); });
    }
  });
}

Outcome ScopeSteps::tear_down(Step step, const std::vector<Member>& hooks, void* object, const Map& map) {
  const bool is_idle = !has_work(hooks, map);
  Outcome outcome = is_idle ? Outcome{} : perform(step, [&](Findings& findings) {
    for (const Member& hook : hooks) {
      if (hook.set_up_position.value_or(0) < set_ups_begun_)
        guard(hook.where, findings, [&] { Filled(hook, *contexts_).call(object); });
    }
    for (bool more = true; more;) guard(*where_, findings, [&] { more = release_newest(map); });
  });
  if (!debt_.empty()) run_->note_debt(std::exchange(debt_, {}), false);
  return outcome;
}

Outcome ScopeSteps::destroy(std::initializer_list<Box*> owned, const Map& map) {
  Outcome outcome;
  if (std::any_of(owned.begin(), owned.end(), [](const Box* box) { return box->get() != nullptr; })) {
    outcome = perform(Step::destroy, [&](Findings& findings) {
      for (Box* box : owned) guard(*where_, findings, [&] { box->reset(); });
    });
  }
  if (!is_used(map)) return outcome;
  // A destructor or an interceptor may have added to the map.
  outcome.add_later(measure(Step::destroy, false, [&](Findings& findings) {
    for (bool more = true; more;)
      guard(*where_, findings, [&] { more = release_newest(map) || end_newest_lease(map); });
  }));
  return outcome;
}

void ScopeSteps::close(Outcome& outcome) {
  recorder_.close();
  if (recorder_.has_findings()) {
    Findings late = recorder_.take();
    for (Failure& failure : late.failures) failure.step = Step::destroy;
    late.skip.reset();
    add(outcome.findings, std::move(late), *where_);
  }
  if (recorder_.has_output()) outcome.output.append(recorder_.take_output());
}

bool ScopeSteps::has_work(const std::vector<Member>& hooks, const Map& map) const {
  return has_work(hooks) || is_used(map) || recorder_.has_findings();
}

std::optional<SkipCause> ScopeSteps::settle(Step step, const Outcome& outcome) {
  const Output output{outcome.output.out, outcome.output.err};
  if (outcome.failed()) {
    run_->report(HookFailed{*subject_, step, outcome.findings.failures, outcome.timing, output});
    return SkipCause::by_failure_of(hook_id(*subject_, step));
  }
  if (!output.empty()) run_->bus.publish(OutputKept{*subject_, step, output});
  if (outcome.findings.skip)
    return recorder_.activity.cut_short ? run_->stop_cause() : SkipCause{*outcome.findings.skip, {}};
  return std::nullopt;
}

}  // namespace argosy::detail
