// Extends a scope's locks to the other workers. A worker's own scheduler only knows the scopes of that worker, so the
// worker also asks the parent process for the same locks.
#pragma once

#include <string>

#include "lifecycle/other_processes.hpp"
#include "lifecycle/run_state.hpp"

namespace argosy::detail {

/// Holds the locks in the parent process for as long as it lives. Outside a worker it does nothing.
class LocksAcrossWorkers {
 public:
  /// Waits for the locks, unless this process's own scheduler has already found the `cycle`. The other parameters are
  /// as for ParentProcess::take_locks.
  LocksAcrossWorkers(RunState& run, ThreadId thread, const LockSet* locks, const void* holder, const void* enclosing,
                     const Subject& subject, const std::string& cycle)
      : holder_(holder), cycle_(&cycle) {
    if (run.parent == nullptr || locks == nullptr || !cycle.empty() || run.stopped()) return;
    parent_ = run.parent;
    answer_ = parent_->take_locks(thread, holder, enclosing, subject, *locks);
    cycle_ = &answer_.cycle;
    if (const auto since = answer_.waited_since) run.bus.publish(LockWaited{subject, run.timing_since(*since, thread)});
  }
  LocksAcrossWorkers(const LocksAcrossWorkers&) = delete;
  LocksAcrossWorkers& operator=(const LocksAcrossWorkers&) = delete;

  ~LocksAcrossWorkers() {
    if (parent_ != nullptr) parent_->release_locks(holder_);
  }

  /// If this is not empty, the scope has no locks and must fail with this message.
  [[nodiscard]] const std::string& cycle() const { return *cycle_; }

 private:
  ParentProcess* parent_ = nullptr;
  const void* holder_;
  LockAnswer answer_;
  const std::string* cycle_;
};

}  // namespace argosy::detail
