// Gives the lifecycle all its ways of running work in other processes.
#pragma once

#include <optional>
#include <set>

#include "workers/parent/supervisor.hpp"

namespace argosy::detail {

class Workers final : public ChildProcesses {
 public:
  /// The parameters are those of Launcher.
  Workers(const Definitions& definitions, const RunOptions& options, const ConfigValues& config, std::size_t run,
          const WorkerSetup* own_setup = nullptr)
      : launcher_(definitions, options, config, run, own_setup) {}

  void run_in_workers(RunState& run, std::span<ClassResults* const> classes) override;
  void dismiss_workers() override;
  void run_in_own_process(RunState& run, ClassResults& results, const ResourcePools& narrowed_pools) override;
  Outcome run_death_test(RunState& run, const ClassPlan& plan, const ArgumentResults& argument, std::size_t test,
                         std::size_t attempt, const HeldMembers* members) override;
  void abandon_workers(const SkipCause& cause) override;

 private:
  Launcher launcher_;
  // All supervisors that exist, including the one below. The event bus guards this.
  Supervisor::Registry supervisors_;
  // The supervisor of --forks, which keeps its workers from one pass to the next.
  std::optional<Supervisor> supervisor_;
};

}  // namespace argosy::detail
