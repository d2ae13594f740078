// Starts the workers of one process, each with a number of its own.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <set>

#include "registry/definitions.hpp"
#include "workers/parent/worker_handle.hpp"

namespace argosy::detail {

/// Thread-safe.
class Launcher {
 public:
  enum class Purpose : unsigned char { shared_run, own_process, death };

  struct Release {
    Launcher* launcher;
    void operator()(WorkerHandle* worker) const;
  };

  using Worker = std::unique_ptr<WorkerHandle, Release>;

  /// `run` is as for WorkerProcess. `own` is this process's setup, where it is a worker. The environment and the
  /// directory are noted now, before a test can change them.
  Launcher(const Definitions& definitions, const RunOptions& options, const ConfigValues& config, std::size_t run,
           const WorkerSetup* own);

  /// Throws an Error where it cannot.
  Worker start(const RunState& run, Purpose purpose);

 private:
  const ConfigValues* config_;
  std::size_t run_;
  std::size_t own_number_ = 0;
  std::size_t number_step_ = 1;
  platform::Origin origin_;
  bool limits_lifted_ = false;
  std::mutex mutex_;
  std::set<std::size_t> numbers_;
};

/// For the whole class, as it stands in the present pass.
Assignment assignment_for(const RunState& run, const ClassPlan& plan, bool is_last);

}  // namespace argosy::detail
