// Asks a class's LOCK_PROVIDER hooks for the locks of its arguments and tests.
#pragma once

#include <map>
#include <vector>

#include "lifecycle/scope_steps.hpp"
#include "plan/plan.hpp"

namespace argosy::detail {

/// The children of one scope with their run-time locks. All are asked before the first starts, so that one whose locks
/// are free can pass one that waits.
class ProvidedChildren {
 public:
  struct Question {
    Subject subject;
    const Argument* argument;
    const std::vector<std::string>* tags;
    void* object;
    StepContexts contexts;
  };

  /// Adds `child` with `own`, the provider's locks and, where that makes it a holder, `below`.
  void add(RunState& run, ThreadId thread, const ClassDefinition& definition, const Question& question, Child child,
           LockSet own, const LockSet& below);
  /// Adds a child that will run nothing.
  void add_unasked(Child child) { children_.push_back(std::move(child)); }

  [[nodiscard]] const std::vector<Child>& children() const { return children_; }
  /// Null where the provider passed. Else the child has no locks, and must not run.
  [[nodiscard]] const Outcome* refusal(std::size_t index) const;

 private:
  std::vector<Child> children_;
  std::map<std::size_t, Outcome> refusals_;
  LockSets sets_;
};

/// The outcome of a child for which the scheduler found a cycle.
Outcome cycle_outcome(const ClassDefinition& definition, const std::string& cycle);

}  // namespace argosy::detail
