#include "workers/parent/death_test.hpp"

#include <argosy/error.hpp>
#include <argosy/matchers/text.hpp>

#include <algorithm>

#include "recovery/crash_text.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

class DeathTest {
 public:
  DeathTest(RunState& run, const ClassPlan& plan, const ArgumentResults& argument, std::size_t test,
            std::size_t attempt)
      : run_(&run), plan_(&plan), test_(&plan.definition->tests[test]), id_(id_of(argument.subject_of(test))) {
    const ClassDefinition& definition = *plan.definition;
    errand_.argument = argument.argument.name;
    errand_.tests.resize(definition.tests.size());
    add_with_prerequisites(definition, test, errand_.tests);
    for (std::size_t other = 0; other < definition.tests.size(); ++other) {
      if (other != test && definition.tests[other].options.should_die) errand_.taken_as_passed.push_back(other);
    }
    errand_.earlier[test].count = attempt - 1;
  }

  Outcome run(Launcher& launcher) && {
    const platform::Wakeup stop_wakeup;
    try {
      worker_ = launcher.start(*run_, Launcher::Purpose::death);
    } catch (const Error& error) {
      fail(Failure::Kind::framework, error.what());
      return std::move(outcome_);
    }
    run_->set_stop_listener(stop_wakeup, true);
    worker_->send(assignment_for(*run_, *plan_, true));
    if (!plan_->definition->has_supplier()) on(Supplied{{""}, false});
    Ending ending = await_ending(stop_wakeup);
    run_->set_stop_listener(stop_wakeup, false);
    judge(ending);
    return std::move(outcome_);
  }

  void on(const Supplied& supplied) {
    ArgumentBatch errands{{}, true, true};
    if (std::find(supplied.names.begin(), supplied.names.end(), errand_.argument) != supplied.names.end()) {
      errands.list.push_back(errand_);
    } else {
      fail(Failure::Kind::framework,
           "in the test's own process, the supplier did not give " + in_quotes(errand_.argument));
    }
    worker_->send(errands);
  }

  void on(const EventKinds& event) {
    if (const auto* hook = std::get_if<HookFailed>(&event))
      adopt(hook->failures, hook_id(hook->subject, hook->step), hook->output);
    const auto* test = std::get_if<TestFinished>(&event);
    if (test == nullptr) return;
    const std::string id = id_of(test->subject);
    if (id == id_ || test->status == Status::failed) adopt(test->failures, id, test->output);
    if (id == id_ && test->status == Status::skipped) outcome_.findings.skip = test->skip_reason;
  }

  void on(const ClassBlocked& message) { outcome_.findings.skip = message.cause.reason; }

  void on(const InsideBody& message) { is_inside_body_ = message.is_inside; }

  void on(const DebtNoted& message) { debts_.note(0, message.hook, message.owed); }

  void on(const StepStuck& message) {
    if (std::optional<StepSnapshot> culprit = worker_->steps.take(message.scope)) adopt(*culprit);
    fail(Failure::Kind::timeout, message.message + stack_text(message.frames, message.memory_map));
  }

 private:
  Ending await_ending(const platform::Wakeup& stop_wakeup) {
    for (bool told = false;;) {
      // Only an interrupt cuts short a test that has begun.
      if (const int signal = platform::interrupt_signal(); signal != 0 && !std::exchange(told, true))
        worker_->send(Stop{signal});
      std::vector<platform::Watch> watches{stop_wakeup.watch()};
      std::optional<std::chrono::milliseconds> longest;
      worker_->prepare_wait(watches, longest);
      platform::wait_for(watches, longest);
      stop_wakeup.clear();
      std::optional<Ending> ending = worker_->poll([&](ToParent& message) {
        std::visit(
            [&](const auto& kind) {
              if constexpr (requires { this->on(kind); }) this->on(kind);
            },
            message);
      });
      if (ending) return std::move(*ending);
    }
  }

  void fail(Failure::Kind kind, std::string message) {
    outcome_.findings.failures.push_back({kind, {}, std::move(message)});
  }

  void adopt(std::span<const Failure> failures, const std::string& id, const Output& output) {
    for (Failure failure : failures) {
      if (id != id_) failure.message += "\n  in " + id + ", in the test's own process";
      if (id == id_ && failure.step != Step::test && failure.step != Step::engine_end)
        failure.message += "\n  in " + std::string(name_of(failure.step));
      outcome_.findings.failures.push_back(std::move(failure));
    }
    outcome_.output.append({std::string(output.out), std::string(output.err)});
  }

  void adopt(const StepSnapshot& snapshot) {
    adopt(snapshot.settled, snapshot.id(), {snapshot.output.out, snapshot.output.err});
    adopt(snapshot.unsettled, snapshot.id(), {});
  }

  void judge(Ending& ending) {
    std::vector<std::string> lost = debts_.write_off(std::nullopt);
    const bool in_the_test = ending.culprit && ending.culprit->id() == id_;
    if (in_the_test && ending.culprit->step <= Step::test &&
        plan_->definition->has_either(MemberKind::before_each, MemberKind::after_each))
      lost.insert(lost.begin(), "after_each");
    if (!lost.empty())
      run_->bus.publish(Warning{"teardown did not run in the process of " + id_ + ": " + join(lost, ", ")});
    if (ending.culprit) adopt(*ending.culprit);
    const bool was_refused = ending.crash_report && ending.crash_report->death.kind == platform::Crash::Kind::refusal;
    if (was_refused) return fail(ending.kind(), ending.text());
    if (in_the_test && is_inside_body_ && !ending.verdict) return judge_death(ending, ending.culprit->output.err);

    outcome_.output.append(ending.loose_output);
    if (!ending.is_orderly() && !ending.follows_a_stuck_step()) {
      const std::string place = !ending.culprit                      ? "no step"
                                : !in_the_test                       ? ending.culprit->id()
                                : ending.culprit->step == Step::test ? "an interceptor"
                                                                     : std::string(name_of(ending.culprit->step));
      fail(ending.kind(),
           ending.text() + (ending.verdict ? "" : "\n  that was in " + place + ", not in the test's body"));
    }
    if (!outcome_.passed()) return;
    if (platform::interrupt_signal() != 0) {
      outcome_.findings.skip = interrupt_text();
    } else {
      fail(Failure::Kind::framework, "its process ended without running it");
    }
  }

  void judge_death(const Ending& ending, const std::string& error_output) {
    const std::string regex = test_->options.should_die.value_or("");
    outcome_.output.err += ending.sanitizer_reports;
    if (ending.status.is_success())
      return fail(Failure::Kind::check, "its process exited with code 0, which is no death");
    if (ending.status.kind == platform::ExitStatus::Kind::unknown)
      return fail(Failure::Kind::framework, "other code has waited for its process, so it is not known how that ended");
    if (ending.was_late) return fail(Failure::Kind::timeout, "timed out before it died");
    if (ending.crash_report && ending.crash_report->death.child_has_failed)
      return fail(Failure::Kind::check, "a check failed in a forked child");
    try {
      if (TextMatcher(TextMatcher::Kind::partial_regex, regex).matches(error_output + ending.sanitizer_reports)) return;
      fail(Failure::Kind::check,
           "it died, but its standard error has no match of " + in_quotes(regex) + "\n" + indent(ending.text(), "  "));
    } catch (const Error& error) {
      fail(Failure::Kind::framework, error.what());
    }
  }

  RunState* run_;
  const ClassPlan* plan_;
  const TestDefinition* test_;
  std::string id_;
  AssignedArgument errand_;
  Launcher::Worker worker_{nullptr, {nullptr}};
  bool is_inside_body_ = false;
  PendingTeardowns debts_;
  Outcome outcome_;
};

}  // namespace

Outcome run_death_test(RunState& run, Launcher& launcher, const ClassPlan& plan, const ArgumentResults& argument,
                       std::size_t test, std::size_t attempt) {
  if (argument.argument.named_by_position) {
    Outcome refusal;
    refusal.findings.failures.push_back({Failure::Kind::framework,
                                         {},
                                         "its own process could not tell which argument this is, since some are named "
                                         "by their positions: give each a name of its own"});
    return refusal;
  }
  return DeathTest(run, plan, argument, test, attempt).run(launcher);
}

}  // namespace argosy::detail
