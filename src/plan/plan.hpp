// The plan of one pass over the tests: which classes and tests run, in which order, how many concurrently, and under
// which locks. Arguments are not in the plan, because they are known only once a supplier has run.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "plan/child.hpp"
#include "plan/run_options.hpp"
#include "plan/selection.hpp"
#include "plan/shard.hpp"
#include "plan/start_order.hpp"

namespace argosy::detail {

/// The tests of one argument, in the order in which they start. The tests of a class come first, and then those of each
/// class that is nested in it.
struct TestLayout {
  /// Indices into the tests of the class's definition.
  std::vector<std::size_t> tests;
  /// Has one element for each element of `tests`. The tests of a nested class are siblings only of each other, so their
  /// `dependents` count from the first of them.
  std::vector<Child> children;
  /// Is false if all the tests are disabled, in which case nothing needs to be set up.
  bool runs_any = false;
};

/// How the tests that one class declares run for one argument.
struct TestParallelism {
  /// How many of the tests may run concurrently.
  std::size_t count = 1;
  /// Whether the tests are parallel because of --test-parallelism, and not because the class declares it.
  bool is_by_flag = false;
};

struct NestedPlan {
  TestParallelism test_parallelism;
  /// The locks that the nested class holds from its construction to its end. Is null if there are none.
  const LockSet* locks = nullptr;
};

struct ClassPlan {
  const ClassDefinition* definition;
  ClassSelection selection;
  /// A disabled class is reported as skipped, and is never constructed.
  bool disabled = false;
  /// How many arguments may be open concurrently.
  std::size_t argument_parallelism = 1;
  TestParallelism test_parallelism{};
  /// Has one element for each nested class of the definition.
  std::vector<NestedPlan> nested{};
  /// The order in which the class's arguments and tests start.
  StartOrder order{};

  /// The locks that each argument holds for itself.
  LockSet argument_locks{};
  /// The locks that an argument acquires in advance for its tests, if it holds any lock for itself.
  LockSet locks_of_tests{};
  /// The locks that the class holds from its construction to Conclude. Is null if there are none.
  const LockSet* class_locks = nullptr;
  /// Whether the class, its arguments or any of its tests is isolated.
  bool has_isolation = false;
  /// Describes each argument to which no provider adds a lock.
  Child argument{};
  /// The layout of all tests in selection.candidates().
  TestLayout layout{};
  /// Has one element for each test of the class's definition.
  std::vector<bool> test_disabled{};

  /// Whether any selected test has `.needs()`.
  bool has_needs = false;

  ClassSplit split{};

  /// Returns the part of `layout` that has the tests in `mask`.
  [[nodiscard]] TestLayout layout_of(const TestMask& mask) const;
  [[nodiscard]] const TestParallelism& test_parallelism_in(NestedIndex index) const {
    return index ? nested[*index].test_parallelism : test_parallelism;
  }
  /// Returns the most tests of one argument that may run concurrently, in the class or in any nested class.
  [[nodiscard]] std::size_t most_concurrent_tests() const;
  /// Whether nothing but --test-parallelism lets this test run concurrently with its siblings.
  [[nodiscard]] bool is_concurrent_by_flag(std::size_t test) const;
};

/// The most steps that may run concurrently, and the most threads that may exist.
struct Limits {
  std::size_t jobs;
  std::size_t threads;
};

struct Plan {
  /// The classes in the order in which they start.
  std::vector<ClassPlan> classes;
  /// Has one element for each element of `classes`.
  std::vector<Child> children;
  /// How many classes may be open concurrently.
  std::size_t class_parallelism = 1;
  /// The patterns that match no test, whatever the arguments turn out to be.
  std::vector<const Pattern*> idle_patterns;
  /// Warnings about the plan, to be shown once in a run.
  std::vector<std::string> warnings;
  /// Covers the classes that go to a shard as a whole. The run adds the arguments of the other classes.
  SplitTally split;
  /// Owns the lock sets that the plan points to.
  LockSets lock_sets;
};

Limits limits_of(const RunOptions& options);

std::size_t retries_of(const ClassDefinition& definition, const TestDefinition& test, const RunOptions& options);

/// Makes the plan of a worker, which runs the given tests of one class in the given order.
Plan make_plan(const ClassDefinition& definition, const std::vector<std::size_t>& tests, const RunOptions& options,
               std::size_t (*cores)());

/// Makes the plan of a whole pass. `cores` is called only if a `.concurrent()` gets no count from a declaration or a
/// flag. The definitions and the filter must outlive the plan.
Plan make_plan(const Definitions& definitions, const Filter& filter, const RunOptions& options, std::size_t (*cores)());

}  // namespace argosy::detail
