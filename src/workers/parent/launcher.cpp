#include "workers/parent/launcher.hpp"

#include <algorithm>

namespace argosy::detail {

Launcher::Launcher(const Definitions& definitions, const RunOptions& options, const ConfigValues& config,
                   std::size_t run, const WorkerSetup* own)
    : config_(&config), run_(run) {
  std::size_t own_processes = 0;
  bool has_death_tests = false;
  for (const ClassDefinition& definition : definitions.classes) {
    if (definition.options.own_process) ++own_processes;
    for (const TestDefinition& test : definition.tests) has_death_tests = has_death_tests || test.options.should_die;
  }
  own_number_ = own != nullptr ? own->number : 0;
  number_step_ = own != nullptr ? own->number_step : options.forks.value_or(own_processes) + 1;
  if (!has_death_tests && (own != nullptr || number_step_ == 1)) return;
  origin_ = platform::Origin::now();
  limits_lifted_ = own != nullptr && own->limits_lifted;
  if (definitions.has_time_limits || options.timeout.count() > 0)
    limits_lifted_ = limits_lifted_ || platform::is_debugged();
}

Launcher::Worker Launcher::start(const RunState& run, Purpose purpose) {
  const bool dies = purpose == Purpose::death;
  WorkerSetup setup{0,
                    number_step_,
                    run.start.time_since_epoch(),
                    run.options.without_durations(),
                    *config_,
                    run.bus.wants_steps() && !dies,
                    limits_lifted_,
                    purpose == Purpose::shared_run,
                    dies};
  if (dies) {
    setup.options.capture = true;
    setup.options.fail_fast = false;
  }
  const std::lock_guard lock(mutex_);
  const std::size_t step = dies ? number_step_ : 1;
  for (setup.number = own_number_ + step; numbers_.contains(setup.number);) setup.number += step;
  Worker worker(new WorkerHandle(origin_, run_, std::move(setup)), {this});
  numbers_.insert(worker->number());
  return worker;
}

void Launcher::Release::operator()(WorkerHandle* worker) const {
  const std::size_t number = worker->number();
  delete worker;
  const std::lock_guard lock(launcher->mutex_);
  launcher->numbers_.erase(number);
}

Assignment assignment_for(const RunState& run, const ClassPlan& plan, bool is_last) {
  return {plan.definition->name, plan.layout.tests, run.pass, run.seed, is_last};
}

}  // namespace argosy::detail
