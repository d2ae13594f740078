// In a worker, holds a scope's locks against the other workers too.
#pragma once

#include <string>

#include "lifecycle/other_processes.hpp"
#include "lifecycle/run_state.hpp"

namespace argosy::detail {

class SharedLocks {
 public:
  /// Waits for them, unless the process's own scheduler has found a `cycle` already.
  SharedLocks(RunState& run, ThreadId thread, const LockSet* locks, const void* holder, const void* parent,
              const Subject& subject, const std::string& cycle)
      : link_(locks != nullptr && cycle.empty() && !run.stopped() ? run.link : nullptr),
        holder_(holder),
        cycle_(&cycle) {
    if (link_ == nullptr || locks == nullptr) return;
    answer_ = link_->take_locks(thread, holder, parent, subject, *locks);
    cycle_ = &answer_.cycle;
    if (const auto since = answer_.waited_since)
      run.bus.publish(LockWaited{subject, {*since, run.now() - *since, thread + 1}});
  }
  SharedLocks(const SharedLocks&) = delete;
  SharedLocks& operator=(const SharedLocks&) = delete;

  ~SharedLocks() {
    if (link_ != nullptr) link_->release_locks(holder_);
  }

  /// As in Task.
  [[nodiscard]] const std::string& cycle() const { return *cycle_; }

 private:
  ParentProcess* link_;
  const void* holder_;
  LockAnswer answer_;
  const std::string* cycle_;
};

}  // namespace argosy::detail
