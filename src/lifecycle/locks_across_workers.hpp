// Extends a scope's locks to the other workers. A worker's own scheduler only knows the scopes of that worker, so the
// worker also asks the parent process for the same locks.
#pragma once

#include <string>

#include "lifecycle/other_processes.hpp"
#include "lifecycle/run_state.hpp"

namespace argosy::detail {

/// Holds the locks in the parent process for as long as it lives, and knows the scope's members of pools. If there are
/// no other workers, this process's own scheduler chooses the members.
class LocksAcrossWorkers {
 public:
  /// Waits for the locks, unless this process's own scheduler has already found the `cycle`. The other parameters are
  /// as for ParentProcess::take_locks.
  LocksAcrossWorkers(RunState& run, ThreadId thread, const LockSet* locks, const void* holder, const void* enclosing,
                     const Subject& subject, const std::string& cycle)
      : holder_(holder), cycle_(&cycle) {
    if (locks == nullptr || !cycle.empty() || run.stopped()) return;
    if (run.parent == nullptr || !run.parent->shares_locks()) {
      answer_.members = run.take_members(thread, locks);
      return;
    }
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
  /// Returns the members for set_members(). They may be empty if the scope holds none beyond those around it.
  [[nodiscard]] const HeldMembers& members() const { return answer_.members; }

 private:
  ParentProcess* parent_ = nullptr;
  const void* holder_;
  LockAnswer answer_;
  const std::string* cycle_;
};

}  // namespace argosy::detail
