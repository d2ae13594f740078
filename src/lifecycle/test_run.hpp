// Runs one test for one argument: BeforeEach, the body and AfterEach, as often as its retries allow.
#pragma once

#include "lifecycle/argument_results.hpp"
#include "lifecycle/scope_steps.hpp"

namespace argosy::detail {

struct TestRun {
  RunState& run;
  ThreadId thread;
  const ClassPlan& plan;
  ArgumentResults& results;
  /// The index of the test in the class's definition.
  std::size_t position;
  const Subject& subject;
  const StepContexts& argument_contexts;
  /// The object that the test is called on, unless each test has an object of its own.
  void* shared_object;
  /// The test's members of pools, as for set_members(). It is null if the test was not started by the scheduler.
  const HeldMembers* members;

  const ClassDefinition& definition = *plan.definition;
  const TestDefinition& test = definition.tests[position];
  /// The class that declares the test, which may be a nested one.
  const ClassBody& owner = definition.body_of(test.nested);

  /// Runs the test, and reports its result.
  void execute() const;

 private:
  [[nodiscard]] bool is_in_a_death_tests_process() const {
    return run.parent != nullptr && run.parent->is_for_a_death_test();
  }
  [[nodiscard]] bool is_to_die_here() const { return test.options.should_die && is_in_a_death_tests_process(); }
  [[nodiscard]] Outcome continue_attempts(std::chrono::nanoseconds start) const;
  [[nodiscard]] Outcome run_attempt(std::size_t number, std::chrono::nanoseconds start) const;
  [[nodiscard]] bool owes_deferred_calls() const;
  [[nodiscard]] Outcome run_with_own_object(ScopeSteps& steps, StepContexts& contexts) const;
  [[nodiscard]] Outcome run_between_hooks(ScopeSteps& steps, StepContexts& contexts, void* object) const;
  [[nodiscard]] Outcome set_up_and_run_body(ScopeSteps& steps, StepContexts& contexts, void* object) const;
  [[nodiscard]] Outcome run_body(ScopeSteps& steps, const StepContexts& contexts, void* object) const;
};

}  // namespace argosy::detail
