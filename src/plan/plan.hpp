// The lifecycle tree of one pass over the tests: what runs, in which order, how wide, and under which locks.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "plan/child.hpp"
#include "plan/run_options.hpp"
#include "plan/selection.hpp"
#include "plan/shard.hpp"
#include "plan/start_order.hpp"

namespace argosy::detail {

/// The tests of one argument, in the order in which they start.
struct TestLayout {
  /// Positions in the class's tests.
  std::vector<std::size_t> tests;
  std::vector<Child> children;
  /// False where all are disabled, so that nothing needs to be set up.
  bool runs_any = false;
};

struct ClassPlan {
  const ClassDefinition* definition;
  ClassSelection selection;
  /// Reported as skipped without being constructed.
  bool disabled = false;
  std::size_t argument_width = 1;
  std::size_t test_width = 1;
  /// Of its arguments and tests.
  StartOrder order{};

  /// What each argument declares, and what it takes for its tests once it holds anything.
  LockSet argument_locks{};
  LockSet locks_of_tests{};
  /// What the class holds from Prepare to Conclude. Null for nothing.
  const LockSet* class_locks = nullptr;
  /// Whether it, or anything in it, is isolated.
  bool has_isolation = false;
  /// For an argument to which no provider adds a lock.
  Child argument{};
  /// Those of selection.candidates().
  TestLayout layout{};
  /// By position in the class's tests.
  std::vector<bool> test_disabled{};

  ClassSplit split{};

  /// The part of `layout` that a mask keeps.
  [[nodiscard]] TestLayout layout_of(const TestMask& mask) const;
};

struct Limits {
  std::size_t jobs;
  std::size_t threads;
};

struct Plan {
  std::vector<ClassPlan> classes;
  std::vector<Child> children;
  std::size_t width = 1;
  /// The patterns that match no test, whatever the arguments turn out to be.
  std::vector<const Pattern*> idle_patterns;
  /// Of the classes that go to a shard whole.
  SplitTally split;
  LockSets lock_sets;
};

Limits limits_of(const RunOptions& options);

std::size_t retries_of(const ClassDefinition& definition, const TestDefinition& test, const RunOptions& options);

/// For a worker: one class, with these of its tests in this order.
Plan make_plan(const ClassDefinition& definition, const std::vector<std::size_t>& tests, const RunOptions& options,
               std::size_t (*cores)());

/// `cores` is asked only where `.concurrent()` has no count. The definitions and the filter must outlive the plan.
Plan make_plan(const Definitions& definitions, const Filter& filter, const RunOptions& options, std::size_t (*cores)());

}  // namespace argosy::detail
