// One test for one argument: BeforeEach, Test and AfterEach, as often as its retries allow.
#pragma once

#include "registry/definitions.hpp"
#include "run/scope_steps.hpp"

namespace argosy::detail {

struct TestRun {
  RunState& run;
  ThreadId thread;
  const ClassDefinition& definition;
  const TestDefinition& test;
  const Subject& subject;
  /// The argument's.
  const Reach& reach;
  /// Unused where each test has its own.
  void* object;

  /// Reports the result too.
  [[nodiscard]] Status execute() const;

 private:
  [[nodiscard]] Outcome attempt(std::size_t number) const;
  [[nodiscard]] Outcome run_body(ScopeSteps& steps, void* self, const Reach& own) const;
};

}  // namespace argosy::detail
