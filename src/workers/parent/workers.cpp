#include "workers/parent/workers.hpp"

#include "workers/parent/death_test.hpp"

namespace argosy::detail {

void Workers::run_in_workers(RunState& run, std::span<ClassResults* const> classes) {
  if (!supervisor_)
    supervisor_.emplace(run, launcher_, supervisors_, Launcher::Purpose::forks, run.options.forks.value_or(1));
  supervisor_->run_classes(classes);
}

void Workers::dismiss_workers() {
  if (supervisor_) supervisor_->dismiss_workers();
  supervisor_.reset();
}

void Workers::run_in_own_process(RunState& run, ClassResults& results, const ResourcePools& narrowed_pools) {
  Supervisor supervisor(run, launcher_, supervisors_, Launcher::Purpose::own_process, 1, narrowed_pools);
  supervisor.run_classes(std::array{&results});
  supervisor.dismiss_workers();
}

Outcome Workers::run_death_test(RunState& run, const ClassPlan& plan, const ArgumentResults& argument, std::size_t test,
                                std::size_t attempt, const HeldMembers* members) {
  return run_in_death_test_process(run, launcher_, plan, argument, test, attempt, members);
}

void Workers::abandon_workers(const SkipCause& cause) {
  for (Supervisor* supervisor : supervisors_) supervisor->abandon_workers(cause);
}

}  // namespace argosy::detail
