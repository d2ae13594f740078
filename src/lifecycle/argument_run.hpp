// Runs one argument of a class: BeforeAll, its tests, and AfterAll.
#pragma once

#include <optional>

#include "lifecycle/argument_results.hpp"
#include "lifecycle/scope_steps.hpp"

namespace argosy::detail {

class ArgumentRun {
 public:
  ArgumentRun(RunState& run, ThreadId thread, const ClassPlan& plan, const StepContexts& class_contexts,
              void* class_object, ArgumentResults& results, const HeldMembers& members);

  /// Gives each test a result, and destroys the argument's value. If `lock_outcome` is not null, the argument did not
  /// get its locks for that reason, and nothing is set up. If `is_serial` is true, the tests run one at a time.
  void execute(const Outcome* lock_outcome, bool is_serial);

 private:
  std::optional<SkipCause> construct(const Outcome* lock_outcome);
  void skip_rest(const SkipCause& cause);
  void run_tests(bool is_serial);

  RunState* run_;
  ThreadId thread_;
  const ClassPlan* plan_;
  const ClassDefinition* definition_;
  ArgumentResults* results_;
  Subject subject_;
  ArgumentContext context_;
  StepContexts contexts_;
  ScopeSteps steps_;
  // It is empty unless each argument has a test object of its own.
  Box own_object_;
  void* object_;
};

}  // namespace argosy::detail
