#include "workers/child/worker.hpp"

#include <algorithm>

#include "lifecycle/class_run.hpp"
#include "lifecycle/engine.hpp"
#include "platform/cores.hpp"
#include "platform/sanitizers.hpp"
#include "scope/exit_guard.hpp"
#include "workers/child/parent_client.hpp"
#include "workers/parent/workers.hpp"

namespace argosy::detail {
namespace {

void on_death(platform::Crash& death) {
  place_death(death);
  platform::ParentChannel::get()->write_crash_report(death);
}

// Gives the class a scope in the scheduler, as a pass over all classes would.
class AssignedClass final : public ParentScope {
 public:
  AssignedClass(RunState& run, const ClassDefinition& definition, const Assignment& assignment)
      : run_(&run), plan_(make_plan(definition, assignment.tests, run.options, &platform::usable_cores)) {}

  void execute() {
    const Child child{plan_.classes.front().class_locks, true, 0, {}};
    run_->pool.run_children(main_thread, {1, {&child, 1}, 1}, *this);
  }

 private:
  void run_child(ThreadId thread, std::size_t /*index*/, const std::string& /*cycle*/) override {
    ClassResults results(*run_, plan_.classes.front());
    if (!run_->stopped()) ClassRun(*run_, thread, results).execute();
  }

  [[nodiscard]] Subject subject_of_child(std::size_t /*index*/) const override {
    return {plan_.classes.front().definition->name, {}, {}};
  }

  RunState* run_;
  Plan plan_;
};

const ClassDefinition& class_named(const Definitions& definitions, const Assignment& assignment) {
  const auto found = std::lower_bound(
      definitions.classes.begin(), definitions.classes.end(), assignment.class_name,
      [](const ClassDefinition& definition, const std::string& name) { return definition.name < name; });
  if (found == definitions.classes.end() || found->name != assignment.class_name ||
      *std::max_element(assignment.tests.begin(), assignment.tests.end()) >= found->tests.size())
    abandon_run("a worker does not have the class " + assignment.class_name +
                ": names must be the same in each process");
  return *found;
}

void run_assignments(ParentClient& link, RunState& run, const Definitions& definitions,
                     const std::optional<SkipCause>& skip_cause) {
  while (const std::optional<Assignment> assignment = link.await_assignment()) {
    if (assignment->pass != run.pass) run.begin_pass(assignment->pass, assignment->seed);
    skip_cause ? link.blocked(*skip_cause)
               : AssignedClass(run, class_named(definitions, *assignment), *assignment).execute();
    link.send(ClassClosed{});
    if (assignment->is_last) return;
  }
}

}  // namespace

void run_as_worker(const platform::ParentChannel& line) {
  // For good: a Ctrl-C must not kill a worker that is on its way out. A leak checker must find the pointer.
  [[gnu::used]] static const auto* const interrupts = new platform::InterruptWatch(false);
  platform::unblock_interrupts();
  platform::lead_sanitizer_reports();
  const platform::CrashWatch deaths(&on_death, true);
  ParentClient link(line);
  link.send(Ready{});
  const Definitions definitions = define(collect_declarations());
  const WorkerSetup& setup = link.await_setup();
  if (setup.limits_lifted) lift_limits();
  if (setup.meant_to_die) platform::let_own_interrupts_kill();

  EventBus bus({&link});
  Workers workers(definitions, setup.options, setup.config, line.run(), &setup);
  Engine engine(definitions, setup.options, setup.config, bus,
                {workers, &link, setup.number, Clock::time_point(setup.start)});
  link.attach(engine.state());
  set_witness(&link);
  engine.execute(link, [&](const std::optional<SkipCause>& skip_cause) {
    run_assignments(link, engine.state(), definitions, skip_cause);
  });
  set_witness(nullptr);
  link.send(Leaving{});
}

}  // namespace argosy::detail
