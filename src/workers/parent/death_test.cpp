#include "workers/parent/death_test.hpp"

#include <argosy/error.hpp>
#include <argosy/matchers/text.hpp>

#include <algorithm>

#include "platform/crash.hpp"
#include "platform/exit_status.hpp"
#include "platform/interrupts.hpp"
#include "platform/wakeup.hpp"
#include "recovery/crash_text.hpp"
#include "scope/recording.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

AssignedArgument argument_for(const ClassDefinition& definition, const ArgumentResults& argument, std::size_t test,
                              std::size_t attempt) {
  AssignedArgument assigned{argument.argument.name, argument.argument.index, TestMask(definition.tests.size())};
  add_with_prerequisites(definition, test, assigned.tests);
  for (std::size_t other = 0; other < definition.tests.size(); ++other) {
    if (other == test || !assigned.tests[other]) continue;
    // A prerequisite that is itself a death test would end the process, and leaves nothing behind in any case.
    if (definition.tests[other].options.should_die) assigned.taken_as_passed.push_back(other);
    assigned.earlier_attempts.emplace(other, argument.earlier_attempts(other));
  }
  assigned.earlier_attempts[test].attempts = attempt - 1;
  return assigned;
}

// A process in which a pool has only one member can choose no other.
ResourcePools pools_of_one_member(const HeldMembers* members) {
  ResourcePools pools;
  if (members == nullptr) return pools;
  for (const auto& [pool, member] : members->by_pool) pools[pool] = {member};
  return pools;
}

class DeathTest {
 public:
  DeathTest(RunState& run, const ClassPlan& plan, const ArgumentResults& argument, std::size_t test,
            std::size_t attempt)
      : run_(&run),
        plan_(&plan),
        test_(&plan.definition->tests[test]),
        id_(id_of(argument.subject_of(test))),
        argument_(argument_for(*plan.definition, argument, test, attempt)) {}

  Outcome run(Launcher& launcher, const ResourcePools& pools) && {
    try {
      // The set-up may wait for something that the first process holds, so the test's own limit must cover it too.
      worker_ = launcher.start(*run_, Launcher::Purpose::death_test, plan_->definition, pools,
                               test_->options.timeout.value_or(std::chrono::nanoseconds()));
    } catch (const Error& error) {
      return failed_outcome({Failure::Kind::framework, {}, error.what()});
    }
    worker_->send(assignment_for(*run_, *plan_, true));
    if (!plan_->definition->has_supplier()) on(Supplied{{""}});
    WorkerExit exit = await_exit();
    judge(exit);
    return std::move(outcome_);
  }

 private:
  WorkerExit await_exit() {
    const platform::Wakeup stop_wakeup;
    run_->set_stop_listener(stop_wakeup, true);
    std::optional<WorkerExit> exit;
    for (bool was_told = false; !exit;) {
      // Only an interrupt is passed on. Other stops, such as --fail-fast, let a test that has begun run to its end.
      if (const int signal = platform::interrupt_signal(); signal != 0 && !std::exchange(was_told, true))
        worker_->send(Stop{signal});
      std::vector<platform::Watch> watches{stop_wakeup.watch()};
      std::optional<std::chrono::milliseconds> longest;
      worker_->prepare_wait(watches, longest);
      platform::wait_for_any(watches, longest);
      stop_wakeup.clear();
      exit = worker_->poll([&](WorkerMessage& message) { std::visit([&](const auto& kind) { on(kind); }, message); });
    }
    run_->set_stop_listener(stop_wakeup, false);
    return std::move(*exit);
  }

  void on(const Supplied& supplied) {
    ArgumentBatch batch{{}, true, true};
    if (std::ranges::find(supplied.names, argument_.name) != supplied.names.end()) {
      batch.arguments.push_back(argument_);
    } else {
      fail(Failure::Kind::framework,
           "in the test's own process, the supplier did not give " + in_quotes(argument_.name), true);
    }
    worker_->send(batch);
  }

  void on(const EventKinds& event) {
    if (const auto* hook = std::get_if<HookFailed>(&event))
      adopt(hook->failures, hook_id(hook->subject, hook->step), hook->output);
    const auto* test = std::get_if<TestFinished>(&event);
    if (test == nullptr) return;
    const std::string id = id_of(test->subject);
    if (id == id_ || test->status == Status::failed) adopt(test->failures, id, test->output);
    if (test->status != Status::skipped) return;
    const SkipCause cause{std::string(test->skip_reason), std::string(test->blocked_by)};
    if (test->attempts == 0) {
      note_skipped_set_up("its set-up", cause);
    } else if (id == id_) {
      outcome_.skip = cause;
    } else {
      note_skipped_set_up(id, cause);
    }
  }

  void on(const ClassSkipped& message) { note_skipped_set_up("the set-up of its class", message.cause); }

  // This process may be lost too before the test's process ends, so failures are passed on to its record immediately.
  void on(const ProcessNote& note) {
    const auto* recorded = std::get_if<FailureRecorded>(&note);
    if (recorded == nullptr) return;
    const std::string id = result_id(recorded->scope.subject, recorded->scope.is_test, recorded->failure.step);
    if (id == id_ || recorded->failure.unforgivable) announce_failure(as_own_failure(recorded->failure, id));
  }

  void on(const StepStuck& message) {
    UnfinishedScope step = worker_->take_stuck_step(message.scope);
    step.add_final_failure(
        {Failure::Kind::timeout, {}, message.message + stack_text(message.frames, message.memory_map)});
    adopt(step);
  }

  void on(const KeyRead& message) { run_->key_usage.note_read(message.key, message.is_given_list); }

  // The result of the test follows, and shows that its set-up has skipped.
  void on(const ArgumentSkipped& /*message*/) {}

  // The worker gets a single batch, and is told that it shares no locks, so these messages need no answer.
  void on(const MoreWanted& /*message*/) {}
  void on(const ClassClosed& /*message*/) {}
  void on(const LocksWanted& /*message*/) {}
  void on(const LocksReleased& /*message*/) {}
  void on(const AllWaiting& /*message*/) {}

  void fail(Failure::Kind kind, std::string message, bool unforgivable = false) {
    outcome_.failures.push_back({kind, {}, std::move(message), Step::test, 1, unforgivable, !unforgivable});
  }

  // All that runs before the test has already passed in the first process, or the test would not have started. If it
  // skips now, the test does not run although nobody chose to skip the test.
  void note_skipped_set_up(const std::string& what, const SkipCause& cause) {
    if (!cause.blocked_by.empty() || outcome_.failed()) return;
    fail(Failure::Kind::framework,
         what + " had passed, but skipped when it was run again in the test's own process: " + cause.reason, true);
  }

  // A failure of a hook or of a prerequisite is not the test's own, so a retry of the test cannot forgive it.
  [[nodiscard]] Failure as_own_failure(Failure failure, const std::string& id) const {
    if (id != id_) {
      failure.message += "\n  in " + id + ", in the test's own process";
      failure.unforgivable = true;
    } else if (failure.step != Step::test && failure.step != Step::engine_end) {
      failure.message += "\n  in " + std::string(name_of(failure.step));
    }
    return failure;
  }

  void adopt(std::span<const Failure> failures, const std::string& id, const Output& output) {
    for (const Failure& failure : failures) {
      outcome_.failures.push_back(as_own_failure(failure, id));
      if (id != id_ && !failure.unforgivable) announce_failure(outcome_.failures.back());
    }
    outcome_.output.append(output);
  }

  void adopt(const UnfinishedScope& scope) { adopt(scope.failures_to_report(false), scope.id(), scope.output.view()); }

  void judge(WorkerExit& exit) {
    ProcessEnd& end = exit.end;
    // The message stays empty for now, because an expected death needs no stack.
    if (exit.is_crash()) end.crash = Failure{Failure::Kind::crash, {}, {}};
    std::optional<UnfinishedScope> culprit = take_culprit(end);
    warn_of_lost_teardowns(end, culprit);
    for (const UnfinishedScope& scope : end.scopes) adopt(scope);
    outcome_.output.append(end.loose_output.view());
    if (end.forked_child_failed) outcome_.failures.push_back(forked_child_failure());

    const bool argosy_gave_up =
        exit.crash_report && exit.crash_report->crash.kind == platform::Crash::Kind::fatal_error;
    if (culprit && culprit->in_body && !argosy_gave_up && !exit.kill_reason) return judge_death(exit, *culprit);
    if (end.crash) {
      if (culprit) adopt(*culprit);
      Failure failure = exit.failure();
      failure.message += end.crash->message;
      if (!argosy_gave_up && !exit.kill_reason)
        failure.message += "\n  that was in " + place_of(culprit) + ", not in the test's body";
      failure.unforgivable = end.crash->unforgivable || !culprit || culprit->id() != id_;
      outcome_.failures.push_back(std::move(failure));
    }
    if (!outcome_.passed()) return;
    if (platform::interrupt_signal() != 0) {
      outcome_.skip = interrupt_cause();
    } else {
      fail(Failure::Kind::framework, "its process ended without running it");
    }
  }

  [[nodiscard]] std::string place_of(const std::optional<UnfinishedScope>& culprit) const {
    if (!culprit || culprit->state == UnfinishedScope::State::idle) return "no step";
    if (!culprit->fixture.empty()) return "the destructor of " + culprit->fixture;
    if (culprit->id() != id_) return culprit->id();
    return culprit->step == Step::test ? "an interceptor or the making of a shared fixture"
                                       : std::string(name_of(culprit->step));
  }

  // A death test is meant to die before its teardowns, so they are only named, and are not reported as lost.
  void warn_of_lost_teardowns(const ProcessEnd& end, const std::optional<UnfinishedScope>& culprit) {
    std::vector<std::string> lost;
    if (culprit && culprit->id() == id_ && culprit->step <= Step::test &&
        plan_->definition->body_of(test_->nested).has_either(MemberKind::before_each, MemberKind::after_each))
      lost.emplace_back("after_each");
    for (const Teardown& teardown : end.teardowns) lost.push_back(teardown.name());
    if (!lost.empty())
      run_->bus.publish(Warning{"teardown did not run in the process of " + id_ + ": " + join(lost, ", ")});
  }

  void judge_death(const WorkerExit& exit, UnfinishedScope& body) {
    const bool was_late = std::exchange(body.passed_limit, std::nullopt).has_value();
    adopt(body);
    outcome_.output.err += exit.sanitizer_reports;
    if (exit.status.is_success())
      return fail(Failure::Kind::check, "its process exited with code 0, which is no death");
    if (exit.status.kind == platform::ExitStatus::Kind::unknown)
      return fail(Failure::Kind::framework, "other code has waited for its process, so it is not known how that ended");
    if (was_late) return fail(Failure::Kind::timeout, "timed out before it died");
    const std::string regex = test_->options.should_die.value_or("");
    try {
      if (TextMatcher(TextMatcher::Kind::partial_regex, regex).matches(body.output.err + exit.sanitizer_reports))
        return;
      fail(Failure::Kind::check, "it died, but its standard error has no match of " + in_quotes(regex) + "\n" +
                                     indent(exit.failure().message, "  "));
    } catch (const Error& error) {
      fail(Failure::Kind::framework, error.what());
    }
  }

  RunState* run_;
  const ClassPlan* plan_;
  const TestDefinition* test_;
  std::string id_;
  AssignedArgument argument_;
  Launcher::Worker worker_{nullptr, {nullptr}};
  Outcome outcome_;
};

}  // namespace

Outcome run_in_death_test_process(RunState& run, Launcher& launcher, const ClassPlan& plan,
                                  const ArgumentResults& argument, std::size_t test, std::size_t attempt,
                                  const HeldMembers* members) {
  if (argument.argument.named_by_position) {
    return failed_outcome({Failure::Kind::framework,
                           {},
                           "its own process could not tell which argument this is, since some are named by their "
                           "positions: give each a name of its own"});
  }
  return DeathTest(run, plan, argument, test, attempt).run(launcher, pools_of_one_member(members));
}

}  // namespace argosy::detail
