// One test for one argument: BeforeEach, Test and AfterEach, as often as its retries allow.
#pragma once

#include "lifecycle/class_results.hpp"
#include "lifecycle/scope_steps.hpp"

namespace argosy::detail {

struct TestRun {
  RunState& run;
  ThreadId thread;
  const ClassPlan& plan;
  ArgumentResults& results;
  /// In the class's tests.
  std::size_t position;
  const Subject& subject;
  /// The argument's.
  const StepContexts& contexts;
  /// Unused where each test has its own.
  void* object;

  const ClassDefinition& definition = *plan.definition;
  const TestDefinition& test = definition.tests[position];

  /// Records the result too.
  void execute() const;

 private:
  [[nodiscard]] bool dies_here() const { return run.link != nullptr && run.link->is_meant_to_die(); }
  /// Goes on from an attempt that has failed, or is not the first.
  void retry(Outcome last, std::chrono::nanoseconds start) const;
  void record(Status status, std::span<const Failure> failures, const Outcome& last, std::size_t attempts,
              std::chrono::nanoseconds start) const;
  [[nodiscard]] Outcome set_up_and_run(ScopeSteps& steps, StepContexts& own, Box& own_object,
                                       bool& is_constructed) const;
  [[nodiscard]] Outcome attempt(std::size_t number, std::chrono::nanoseconds start) const;
  [[nodiscard]] Outcome run_steps(ScopeSteps& steps, StepContexts& own, const Map& map) const;
  [[nodiscard]] Outcome run_body(ScopeSteps& steps, void* self, const StepContexts& own) const;
};

}  // namespace argosy::detail
