#include "workers/child/worker.hpp"

#include <algorithm>

#include "context/keyed.hpp"
#include "lifecycle/class_run.hpp"
#include "lifecycle/engine.hpp"
#include "platform/cores.hpp"
#include "platform/crash.hpp"
#include "platform/interrupts.hpp"
#include "platform/sanitizers.hpp"
#include "scope/exit_guard.hpp"
#include "workers/child/parent_client.hpp"
#include "workers/parent/workers.hpp"

namespace argosy::detail {
namespace {

void on_crash(platform::Crash& crash) {
  identify_crash_owner(crash);
  platform::ParentChannel::get()->write_crash_report(crash);
}

// Runs one class as the only child of the run, so that the scheduler sees the same scopes as in a Pass.
class AssignedClass final : public ParentScope {
 public:
  AssignedClass(RunState& run, const ClassDefinition& definition, const Assignment& assignment)
      : run_(&run),
        plan_(make_plan(definition, assignment.tests, run.options, &platform::usable_cores)),
        members_(assignment.members) {}

  void execute() {
    const Child child{plan_.classes.front().class_locks, true, 0, {}};
    run_->pool.run_children(main_thread, {1, {&child, 1}, 1}, *this);
  }

 private:
  void run_child(ThreadId thread, std::size_t /*index*/, const std::string& /*cycle*/) override {
    ClassResults results(*run_, plan_.classes.front());
    if (!run_->parent->shares_locks()) members_ = run_->take_members(thread, results.plan.class_locks);
    if (!run_->stopped()) ClassRun(*run_, thread, results, members_).execute();
  }

  [[nodiscard]] Subject subject_of_child(std::size_t /*index*/) const override {
    return {plan_.classes.front().definition->name, {}, {}};
  }

  RunState* run_;
  Plan plan_;
  HeldMembers members_;
};

Definitions definitions_for(const WorkerSetup& setup) {
  if (setup.only_class) {
    if (std::optional<Definitions> definitions = define_excerpt(*setup.only_class)) return std::move(*definitions);
  }
  return resolve_definitions(collect_declarations());
}

const ClassDefinition& class_named(const Definitions& definitions, const Assignment& assignment) {
  const ClassDefinition* found = definitions.find_class(assignment.class_name);
  if (found != nullptr && found->digest_of_rows != assignment.digest_of_rows)
    abandon_run("a worker has made other rows for " + assignment.class_name +
                ": .each() must give the same rows, in the same order, in each process");
  if (found == nullptr || std::ranges::max(assignment.tests) >= found->tests.size())
    abandon_run("a worker does not have the class " + assignment.class_name +
                ": names must be the same in each process");
  return *found;
}

void run_assignments(ParentClient& parent, RunState& run, const Definitions& definitions,
                     const std::optional<SkipCause>& engine_cause) {
  while (const std::optional<Assignment> assignment = parent.await_assignment()) {
    if (assignment->pass != run.pass) run.begin_pass(assignment->pass, assignment->seed);
    set_broken_latches(assignment->broken_latches);
    if (engine_cause) {
      parent.report_class_skipped(*engine_cause);
    } else {
      AssignedClass(run, class_named(definitions, *assignment), *assignment).execute();
    }
    parent.send(ClassClosed{});
    if (assignment->is_last) return;
  }
}

}  // namespace

void run_as_worker(const platform::ParentChannel& channel) {
  // The watch is never destroyed, because Ctrl-C must not kill a worker that is already on its way out. The static
  // pointer keeps a leak checker from reporting it.
  [[gnu::used]] static const auto* const interrupts = new platform::InterruptHandler(false);
  platform::unblock_interrupts();
  platform::redirect_sanitizer_reports();
  const platform::CrashHandler crash_handler(&on_crash, true);
  ParentClient parent(channel);
  parent.send(Ready{});
  const WorkerSetup& setup = parent.await_setup();
  const Definitions definitions = definitions_for(setup);
  if (setup.limits_lifted) lift_limits();
  if (setup.is_for_a_death_test) platform::let_self_sent_interrupts_kill();

  const RunOptions options{setup.flags, {}};
  EventBus bus({&parent});
  Workers workers(definitions, options, setup.config, channel.run_number(), &setup);
  Engine engine(definitions, options, setup.config, bus,
                {workers, &parent, setup.number, Clock::time_point(setup.start)});
  parent.attach(engine.state());
  run_engine(engine, parent, [&](const std::optional<SkipCause>& engine_cause) {
    run_assignments(parent, engine.state(), definitions, engine_cause);
  });
  parent.send(Leaving{});
}

}  // namespace argosy::detail
