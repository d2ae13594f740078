// One argument of a class: BeforeAll, its tests, AfterAll.
#pragma once

#include <optional>

#include "lifecycle/class_results.hpp"
#include "lifecycle/lock_provider.hpp"
#include "lifecycle/scope_steps.hpp"

namespace argosy::detail {

class ArgumentRun final : public ParentScope {
 public:
  ArgumentRun(RunState& run, ThreadId thread, const ClassPlan& plan, const StepContexts& of_class, void* class_object,
              ArgumentResults& results);

  /// Accounts for each test, and destroys the payload. With a `refusal` from its locks it sets nothing up.
  void execute(const Outcome* refusal, bool serial);

 private:
  void run_child(ThreadId thread, std::size_t index, const std::string& cycle) override;
  [[nodiscard]] Subject subject_of_child(std::size_t index) const override;

  std::optional<SkipCause> construct(const Outcome* refusal);
  void skip_rest(const SkipCause& skip_cause);
  void run_tests(bool serial);
  void provide_locks();
  /// Runs the test, or reports why it does not run.
  void account_for(ThreadId thread, std::size_t index, const std::string& cycle);

  RunState* run_;
  ThreadId thread_;
  const ClassPlan* plan_;
  const ClassDefinition* definition_;
  ArgumentResults* results_;
  const TestLayout* layout_;
  Subject subject_;
  ArgumentContext context_;
  StepContexts contexts_;
  ScopeSteps steps_;
  Box own_object_;
  void* object_;

  ProvidedChildren provided_;
  std::span<const Child> children_;
};

}  // namespace argosy::detail
