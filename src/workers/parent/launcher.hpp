// Starts the workers of one process, and gives each a number that no other live process of the run has.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <set>

#include "lifecycle/run_state.hpp"
#include "platform/worker_process.hpp"
#include "registry/definitions.hpp"
#include "workers/parent/worker_handle.hpp"

namespace argosy::detail {

/// Thread-safe.
class Launcher {
 public:
  enum class Purpose : unsigned char {
    /// One of the workers of --forks.
    forks,
    /// The worker of a class with `.own_process()`, in a run without --forks.
    own_process,
    death_test
  };

  /// Destroys a worker's handle, and makes its number available again.
  struct Release {
    Launcher* launcher;
    void operator()(WorkerHandle* worker) const;
  };

  using Worker = std::unique_ptr<WorkerHandle, Release>;

  /// `run` says which call of argosy::run this is, counted from 1. `own_setup` is null unless this process is a worker.
  /// The environment and the working directory for new workers are saved now, before a test can change them.
  Launcher(const Definitions& definitions, const RunOptions& options, const ConfigValues& config, std::size_t run,
           const WorkerSetup* own_setup);

  /// Starts a worker. `only_class` is null if the worker may be given several classes. `narrowed_pools` replaces the
  /// run's pools of the same names, for a worker that chooses members itself and may use only those that this process
  /// has taken for it. `fallback_limit` limits its steps if the run has no --timeout. Throws an Error if the process
  /// cannot be started.
  Worker start(const RunState& run, Purpose purpose, const ClassDefinition* only_class,
               const ResourcePools& narrowed_pools, std::chrono::nanoseconds fallback_limit = {});

 private:
  const Definitions* definitions_;
  const ConfigValues* config_;
  std::size_t run_;
  std::size_t own_number_ = 0;
  std::size_t number_step_ = 1;
  platform::StartupState startup_state_;
  bool limits_lifted_ = false;
  std::mutex mutex_;
  std::set<std::size_t> numbers_in_use_;
};

/// Returns the assignment of a class with all its selected tests, in the current pass.
Assignment assignment_for(const RunState& run, const ClassPlan& plan, bool is_last);

}  // namespace argosy::detail
