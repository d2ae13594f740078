// All the ways in which a run uses other processes.
#pragma once

#include <optional>

#include "workers/parent/death_test.hpp"
#include "workers/parent/supervisor.hpp"

namespace argosy::detail {

class Workers final : public Processes {
 public:
  /// As for Launcher.
  Workers(const Definitions& definitions, const RunOptions& options, const ConfigValues& config, std::size_t run,
          const WorkerSetup* own = nullptr)
      : launcher_(definitions, options, config, run, own) {}

  void run_in_workers(RunState& run, std::span<ClassResults* const> classes) override {
    if (!supervisor_) supervisor_.emplace(run, launcher_, Launcher::Purpose::shared_run, run.options.forks.value_or(1));
    supervisor_->run_classes(classes);
  }

  void dismiss_workers() override {
    if (supervisor_) supervisor_->dismiss_workers();
    supervisor_.reset();
  }

  void run_in_own_process(RunState& run, ClassResults& results) override {
    Supervisor supervisor(run, launcher_, Launcher::Purpose::own_process, 1);
    supervisor.run_classes(std::array{&results});
    supervisor.dismiss_workers();
  }

  Outcome run_to_death(RunState& run, const ClassPlan& plan, const ArgumentResults& argument, std::size_t test,
                       std::size_t attempt) override {
    return run_death_test(run, launcher_, plan, argument, test, attempt);
  }

 private:
  Launcher launcher_;
  std::optional<Supervisor> supervisor_;
};

}  // namespace argosy::detail
