// Chooses the tests that a new worker runs again with their bodies left out, after an expected crash or stuck step.
//
// Such a crash fails nothing, but the teardowns that were lost with it would fail the run. A make-up test leads the new
// worker through the same set-ups, and therefore through the same teardowns.
#pragma once

#include <map>
#include <set>

#include "recovery/crash_recorder.hpp"
#include "workers/protocol.hpp"

namespace argosy::detail {

/// The make-up tests of one class. Arguments and tests are identified by their indices, as in ClassResults.
class MakeUpTests {
 public:
  explicit MakeUpTests(ClassResults& results) : results_(&results) {}

  /// Notes the tests and the scopes whose teardowns a worker has lost.
  void note_lost_teardowns(const CrashEffects& effects);
  /// Gives each scope of the argument that has lost a teardown a make-up test, unless a test in it runs in any case.
  void choose_for(std::size_t argument);
  /// Adds the argument's make-up tests and their prerequisites to what a worker is to run.
  void assign(std::size_t argument, AssignedArgument& assigned) const;

  [[nodiscard]] bool has_any_for(std::size_t argument) const { return tests_.contains(argument); }
  /// Notes that a worker has reported the test again. Returns true if it was a make-up test.
  bool finish(std::size_t argument, std::size_t test);

  /// Drops the argument's make-up tests.
  void cancel(std::size_t argument) { tests_.erase(argument); }
  void cancel_all() { tests_.clear(); }
  /// Forgets the argument's lost teardowns, because the next worker runs all its steps in any case.
  void forget_lost_teardowns(std::size_t argument) { lost_scopes_.erase(argument); }

 private:
  ClassResults* results_;
  // For each argument, the make-up tests that have yet to run. No set is empty.
  std::map<std::size_t, std::set<std::size_t>> tests_;
  // For each argument, the nested classes that have just lost a teardown. No value stands for the argument itself.
  std::map<std::size_t, std::set<NestedIndex>> lost_scopes_;
};

}  // namespace argosy::detail
