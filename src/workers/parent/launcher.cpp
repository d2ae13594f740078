#include "workers/parent/launcher.hpp"

#include <algorithm>

#include "platform/launch_thread.hpp"
#include "platform/process.hpp"

namespace argosy::detail {

Launcher::Launcher(const Definitions& definitions, const RunOptions& options, const ConfigValues& config,
                   std::size_t run, const WorkerSetup* own_setup)
    : definitions_(&definitions), config_(&config), run_(run) {
  std::size_t own_processes = 0;
  bool has_death_tests = false;
  for (const ClassDefinition& definition : definitions.classes) {
    if (definition.options.own_process) ++own_processes;
    for (const TestDefinition& test : definition.tests) has_death_tests = has_death_tests || test.options.should_die;
  }
  // Ordinary workers get the numbers below the step. The death tests of the process with number n get n plus multiples
  // of the step, so no two processes need to agree on who gets which.
  own_number_ = own_setup != nullptr ? own_setup->number : 0;
  number_step_ = own_setup != nullptr ? own_setup->number_step : options.forks.value_or(own_processes) + 1;
  // Saving the environment takes time, so it is left out if this process will never start a worker.
  if (!has_death_tests && (own_setup != nullptr || number_step_ == 1)) return;
  if (own_setup == nullptr || !own_setup->is_for_a_death_test) platform::expect_child_processes();
  startup_state_ = platform::StartupState::current();
  limits_lifted_ = own_setup != nullptr && own_setup->limits_lifted;
  if (definitions.has_time_limits || options.timeout.count() > 0)
    limits_lifted_ = limits_lifted_ || platform::is_debugged();
}

Launcher::Worker Launcher::start(const RunState& run, Purpose purpose, const ClassDefinition* only_class,
                                 const ResourcePools& narrowed_pools, std::chrono::nanoseconds fallback_limit) {
  const bool dies = purpose == Purpose::death_test;
  WorkerSetup setup{.number_step = number_step_,
                    .start = run.start.time_since_epoch(),
                    .flags = flags_for_worker(run.options),
                    .config = *config_,
                    .wants_steps = run.bus.wants_steps() && !dies,
                    .limits_lifted = limits_lifted_,
                    .shares_locks = purpose == Purpose::forks,
                    .is_for_a_death_test = dies};
  if (only_class != nullptr) setup.only_class = excerpt_of(*definitions_, *only_class);
  for (const auto& [pool, members] : narrowed_pools) setup.flags.pools[pool] = members;
  if (setup.flags.timeout.count() == 0) setup.flags.timeout = fallback_limit;
  if (dies) {
    // The standard error is needed for the test's regular expression, and the process must get as far as the test.
    setup.flags.capture = true;
    setup.flags.fail_fast = false;
  }
  const std::lock_guard lock(mutex_);
  const std::size_t step = dies ? number_step_ : 1;
  for (setup.number = own_number_ + step; numbers_in_use_.contains(setup.number);) setup.number += step;
  Worker worker(new WorkerHandle(startup_state_, run_, std::move(setup)), {this});
  numbers_in_use_.insert(worker->number());
  return worker;
}

void Launcher::Release::operator()(WorkerHandle* worker) const {
  const std::size_t number = worker->number();
  delete worker;
  const std::lock_guard lock(launcher->mutex_);
  launcher->numbers_in_use_.erase(number);
}

Assignment assignment_for(const RunState& run, const ClassPlan& plan, bool is_last) {
  return {.class_name = plan.definition->name,
          .tests = plan.layout.tests,
          .pass = run.pass,
          .seed = run.seed,
          .is_last = is_last,
          .digest_of_rows = plan.definition->digest_of_rows};
}

}  // namespace argosy::detail
