#include "lifecycle/scope_steps.hpp"

#include <argosy/detail/check.hpp>

#include <algorithm>
#include <exception>
#include <thread>

#include "check/exceptions.hpp"
#include "check/info.hpp"
#include "check/step_end.hpp"
#include "context/access.hpp"
#include "context/map_state.hpp"
#include "lifecycle/interception.hpp"
#include "plan/shuffle.hpp"
#include "platform/forks.hpp"
#include "platform/threads.hpp"
#include "scope/evidence_store.hpp"
#include "scope/exit_guard.hpp"
#include "scope/recording.hpp"

namespace argosy::detail {
namespace {

unsigned bit_of(Step step) { return 1U << static_cast<unsigned>(step); }

void move_failures(std::vector<Failure>& from, Outcome& to, const Location& where) {
  for (Failure& failure : from) {
    if (failure.where.file.empty()) failure.where = where;
    to.failures.push_back(std::move(failure));
  }
}

}  // namespace

std::chrono::nanoseconds jitter_pause(std::uint64_t seed, const Subject& subject, Step step,
                                      std::chrono::nanoseconds longest) {
  const std::uint64_t random = random_for(random_for(seed, id_of(subject)), name_of(step));
  return std::chrono::nanoseconds(random % (static_cast<std::uint64_t>(longest.count()) + 1));
}

ScopeSteps::ScopeSteps(RunState& run, ThreadId thread, const Subject& subject, const StepContexts& contexts,
                       const Location& where, std::chrono::nanoseconds start)
    : run_(&run), thread_(thread), subject_(&subject), contexts_(&contexts), where_(&where), recorder_(subject) {
  Activity& activity = recorder_.activity;
  activity.context = contexts.own_context();
  activity.timing = {start, {}, thread + 1};
  activity.thread = platform::this_thread_handle();
  activity.limit = contexts.limit;
  // A lock provider borrows the context of a wider scope, which keeps its own recorder.
  set_first_recorder(*activity.context, recorder_);
  if (contexts.test == nullptr) return;
  activity.test = contexts.test;
  activity.attempt = contexts.test->attempt();
  activity.step.store(Step::before_each, std::memory_order_relaxed);
  is_test_ = true;
  recorder_.start_running();
}

Outcome ScopeSteps::run_intercepted(Step step, Work work) {
  if (run_->options.jitter.count() > 0)
    std::this_thread::sleep_for(jitter_pause(run_->seed, *subject_, step, run_->options.jitter));
  if (contexts_->interceptors.empty()) return run_timed(step, true, work);
  return run_timed(step, true, [&](Outcome& outcome) {
    const auto call_interceptor = [&](FunctionRef<void()> code) { call_user_code(*where_, outcome, code); };
    // The time-out is added before the interceptors' after() calls, so that they can see it.
    const auto work_and_check_time = [&] {
      work(outcome);
      add_timeout_if_late(outcome);
    };
    intercept({step, subject_, contexts_, &outcome}, call_interceptor, work_and_check_time);
  });
}

Outcome ScopeSteps::run_timed(Step step, bool has_events, Work work) {
  Activity& activity = recorder_.activity;
  const bool is_hook = !is_test_;
  has_events = has_events && run_->bus.wants_steps();
  // Reading the clock is a large part of the cost of an empty test, so a test's steps do so only for their events.
  const bool needs_timing = is_hook || has_events;
  Outcome outcome;
  if (needs_timing) outcome.timing = run_->timing_now(thread_);
  if (has_events) run_->bus.publish(StepStarted{*subject_, step, outcome.timing});
  if (is_hook) {
    activity.timing = outcome.timing;
    activity.step = step;
    has_added_fixture_notes_ = false;
    recorder_.start_running();
  }
  has_timed_out_ = false;
  recorder_.begin_step(step);

  work(outcome);

  add_timeout_if_late(outcome);
  recorder_.end_step();
  if (activity.cut_short.load(std::memory_order_relaxed) && !is_teardown(step)) outcome.skip = interrupt_cause();
  if (outcome.failed()) limit_failures(outcome.failures);
  for (Failure& failure : outcome.failures) {
    failure.step = step;
    failure.attempt = activity.attempt;
    if (failure.where.file.empty()) failure.where = *where_;
  }
  recorder_.note_judged(step, outcome.failures);
  if (EvidenceStore::has_logs()) {
    if (outcome.failed()) attach_logs(step);
    EvidenceStore::get().end_step(recorder_.key());
  }
  if (is_hook) {
    recorder_.stop_running();
    if (recorder_.has_output()) outcome.output = recorder_.take_output();
  }
  if (needs_timing) outcome.timing.duration = run_->now() - outcome.timing.start;
  if (has_events) run_->bus.publish(StepFinished{*subject_, step, outcome.status(), outcome.timing});
  return outcome;
}

void ScopeSteps::add_timeout_if_late(Outcome& outcome) {
  const Activity& activity = recorder_.activity;
  if (activity.limit.count() == 0 || has_timed_out_ || !activity.is_overdue()) return;
  has_timed_out_ = true;
  Failure failure = timeout_failure(activity.limit);
  recorder_.announce(failure);
  add_fixture_notes(failure);
  // The time-out comes first, because the step's other failures may only follow from its being told to stop.
  outcome.failures.insert(outcome.failures.begin(), std::move(failure));
}

void ScopeSteps::call_user_code(const Location& where, Outcome& outcome, FunctionRef<void()> code) {
  last_site = nullptr;
  std::optional<StepEnded> ended;
  try {
    code();
  } catch (const StepEnded& end) {
    ended = end;
    forget_unwound_info();
  } catch (...) {
    if (!std::current_exception()) abandon_run("a step ended its own thread, or threw what is no C++ exception");
    record_current_exception(where);
  }
  if (platform::in_forked_child()) {
    record_failure(
        {Failure::Kind::framework, where, "the child process reached the end of the step; end the child with _exit"});
    exit_with_failure();
  }
  recorder_.collect_from_forked_children();
  if (!ended && !recorder_.has_failure_or_skip()) return;

  Outcome news = recorder_.take();
  // A future can carry a StepEnded over from another thread, whose failure or skip went to a different scope.
  if (ended && ended->skipped && !news.skip) news.skip = SkipCause{ended->cause};
  if (ended && !ended->skipped && news.failures.empty()) {
    news.failures.push_back({Failure::Kind::check, where, "ended by a failure from elsewhere: " + ended->cause});
    recorder_.announce(news.failures.back());
  }
  if (!news.failures.empty()) add_fixture_notes(news.failures.back());
  move_failures(news.failures, outcome, where);
  if (!outcome.skip) outcome.skip = std::move(news.skip);
}

// Notes such as a server's log are long, so they are added once for a test and once for each hook.
void ScopeSteps::add_fixture_notes(Failure& failure) {
  if (std::exchange(has_added_fixture_notes_, true)) return;
  failure.message += Access::services(*contexts_->engine).failure_notes.text_for(recorder_.name());
}

void ScopeSteps::attach_logs(Step failed_step) const {
  EvidenceStore::get().attach_logs({recorder_.name(), failed_step, recorder_.activity.attempt});
}

Outcome ScopeSteps::run(Step step, const Location& where, FunctionRef<void()> work) {
  return run_intercepted(step, [&](Outcome& outcome) { call_user_code(where, outcome, work); });
}

Outcome ScopeSteps::run(Step step, const Location& where, FunctionRef<void()> work, FunctionRef<void(Outcome&)> judge) {
  return run_intercepted(step, [&](Outcome& outcome) {
    call_user_code(where, outcome, work);
    judge(outcome);
  });
}

Outcome ScopeSteps::run_unintercepted(Step step, FunctionRef<void()> work) {
  return run_timed(step, false, [&](Outcome& outcome) { call_user_code(*where_, outcome, work); });
}

Outcome ScopeSteps::run_in_other_process(FunctionRef<Outcome()> work) {
  return run_timed(Step::test, true, [&](Outcome& outcome) {
    const Timing timing = outcome.timing;
    outcome = work();
    outcome.timing = timing;
  });
}

void ScopeSteps::expect_teardown(Step teardown) {
  report_late_failures_under(teardown);
  set_defer_observer(*recorder_.activity.context, this);
}

void ScopeSteps::end_teardown(Step teardown) {
  set_defer_observer(*recorder_.activity.context, nullptr);
  finish_teardown(teardown);
}

void ScopeSteps::owe(Step teardown) {
  if ((owed_.fetch_or(bit_of(teardown)) & bit_of(teardown)) == 0)
    note_teardown({hook_id(*subject_, teardown), teardown}, true);
}

void ScopeSteps::finish_teardown(Step teardown) {
  if ((owed_ & bit_of(teardown)) == 0) return;
  owed_ &= ~bit_of(teardown);
  note_teardown({hook_id(*subject_, teardown), teardown}, false);
}

Outcome ScopeSteps::set_up(Step step, const std::vector<Member>& hooks, void* object) {
  if (!has_work(hooks)) return {};
  return run_intercepted(step, [&](Outcome& outcome) {
    for (std::size_t position = 0; position < hooks.size() && outcome.passed(); ++position) {
      set_ups_begun_ = position + 1;
      call_user_code(hooks[position].where, outcome, [&] { MemberCall(hooks[position], *contexts_).invoke(object); });
    }
  });
}

Outcome ScopeSteps::tear_down(Step step, const std::vector<Member>& hooks, void* object, const Map& map) {
  const auto work = [&](Outcome& outcome) {
    for (const Member& hook : hooks) {
      if (hook.set_up_position.value_or(0) < set_ups_begun_)
        call_user_code(hook.where, outcome, [&] { MemberCall(hook, *contexts_).invoke(object); });
    }
    for (bool has_more = true; has_more;) call_user_code(*where_, outcome, [&] { has_more = release_newest(map); });
  };
  Outcome outcome = has_work(hooks, map) ? run_intercepted(step, work) : Outcome();
  if (is_test_) return outcome;
  end_teardown(step);
  if (step != Step::engine_end) report_late_failures_under(Step::destroy);
  return outcome;
}

Outcome ScopeSteps::destroy_all(std::span<Box* const> objects, const Map& map) {
  Outcome outcome;
  if (std::ranges::any_of(objects, [](const Box* box) { return box->get() != nullptr; })) {
    outcome = run_intercepted(Step::destroy, [&](Outcome& of_step) {
      for (Box* box : objects) call_user_code(*where_, of_step, [&] { box->reset(); });
    });
  }
  finish_teardown(Step::destroy);
  if (!is_used(map)) return outcome;
  // The map is emptied once more, because a destructor or an interceptor may have added to it.
  outcome.add_teardown(run_timed(Step::destroy, false, [&](Outcome& of_step) {
    for (bool has_more = true; has_more;)
      call_user_code(*where_, of_step, [&] { has_more = release_newest(map) || end_newest_lease(map); });
  }));
  return outcome;
}

void ScopeSteps::close(Outcome& outcome, Step step) {
  recorder_.close();
  if (recorder_.has_failure_or_skip()) {
    std::vector<Failure> late = recorder_.take().failures;
    for (Failure& failure : late) failure.step = Step::destroy;
    recorder_.note_judged(step, late);
    if (!late.empty() && EvidenceStore::has_logs()) attach_logs(step);
    move_failures(late, outcome, *where_);
  }
  if (recorder_.has_output()) outcome.output.append(recorder_.take_output().view());
  if (EvidenceStore::has_logs()) EvidenceStore::get().end_scope(recorder_.key());
}

bool ScopeSteps::has_work(const std::vector<Member>& hooks, const Map& map) const {
  return has_work(hooks) || is_used(map) || recorder_.has_failure_or_skip();
}

std::optional<SkipCause> ScopeSteps::report_hook(Step step, const Outcome& outcome) {
  if (!outcome.failed()) {
    if (!outcome.output.empty()) run_->bus.publish(OutputKept{*subject_, step, outcome.output.view()});
    std::optional<SkipCause> cause = outcome.skip;
    if (cause) cause->hook = step;
    return cause;
  }
  const std::string id = hook_id(*subject_, step);
  const auto hold = run_->bus.hold();
  run_->mark_reported(id);
  run_->report(hook_event(*subject_, step, outcome));
  return SkipCause::failure_of(id);
}

}  // namespace argosy::detail
