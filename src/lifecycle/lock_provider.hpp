// Asks a class's LOCK_PROVIDER hooks for the locks of its arguments and tests.
#pragma once

#include <map>
#include <vector>

#include "lifecycle/scope_steps.hpp"
#include "plan/plan.hpp"

namespace argosy::detail {

/// The children of one scope, with the locks that the provider gives them. The provider is asked about all of them
/// before the first one starts, so that a child whose locks are free can start before one that must wait.
class ProvidedChildren {
 public:
  /// The argument or the test that the provider is asked about.
  struct Question {
    Subject subject;
    const Argument* argument;
    const std::vector<std::string>* tags;
    /// The test object on which the provider is called.
    void* object;
    StepContexts contexts;
  };

  /// Asks the provider, and adds `child` with the locks `own` and those that the provider gives. If the child then
  /// holds any lock, it also takes `below`, the locks of its own children.
  void add(RunState& run, ThreadId thread, const ClassDefinition& definition, const Question& question, Child child,
           LockSet own, const LockSet& below);
  /// Adds a child that will run nothing, without asking the provider.
  void add_unasked(Child child) { children_.push_back(std::move(child)); }

  [[nodiscard]] const std::vector<Child>& children() const { return children_; }
  /// Returns the provider's outcome if it failed or skipped for this child. The child then has no locks and must not
  /// run. Returns null otherwise.
  [[nodiscard]] const Outcome* outcome_if_not_passed(std::size_t index) const;

 private:
  std::vector<Child> children_;
  std::map<std::size_t, Outcome> outcomes_;
  LockSets sets_;
};

/// Returns the outcome of a child that can never get its locks. `cycle` describes the cycle of waiting scopes.
Outcome cycle_outcome(const ClassDefinition& definition, const std::string& cycle);

}  // namespace argosy::detail
