// Runs the tests of one class for one argument, once the class's BeforeAll has passed. The class's own tests come
// first, and then each class that is nested in it, one after another.
#pragma once

#include <span>

#include "lifecycle/argument_results.hpp"
#include "lifecycle/lock_provider.hpp"
#include "lifecycle/scope_steps.hpp"

namespace argosy::detail {

/// What all scopes inside one argument share.
struct ArgumentWork {
  RunState& run;
  const ClassPlan& plan;
  ArgumentResults& results;
  /// If true, the tests run one at a time.
  bool is_serial = false;
};

class TestGroup;

/// The argument or the nested class that a TestGroup runs in.
struct GroupScope {
  ThreadId thread;
  NestedIndex nested;
  /// The part of the argument's layout that has the tests of the class, and of the classes nested in it.
  std::span<const std::size_t> tests;
  const StepContexts* contexts;
  /// The object that the tests are called on, unless each test has an object of its own.
  void* object;
  /// Identifies the nearest scope that holds locks, as for ParentProcess::take_locks().
  const void* lock_holder;
  /// The group of the outer class, or null.
  const TestGroup* outer;
};

class TestGroup final : public ParentScope {
 public:
  TestGroup(const ArgumentWork& work, const GroupScope& scope);

  /// Gives each test a result. A worker leaves the tests that a stop keeps from starting to its parent process.
  void execute();

  [[nodiscard]] const GroupScope& scope() const { return scope_; }

 private:
  void run_child(ThreadId thread, std::size_t index, const std::string& cycle) override;
  [[nodiscard]] Subject subject_of_child(std::size_t index) const override;

  void run_own_tests();
  void run_nested_classes() const;
  void ask_lock_provider();
  [[nodiscard]] LockSet locks_before_asking(std::size_t index) const;
  void run_or_skip_test(ThreadId thread, std::size_t index, const std::string& cycle,
                        const HeldMembers* members = nullptr);

  RunState* run_;
  const ClassDefinition* definition_;
  ArgumentResults* results_;
  const ArgumentWork* work_;
  GroupScope scope_;
  // The class's own tests, and an element of `children_` for each.
  std::span<const std::size_t> tests_;
  std::span<const Child> children_;
  ProvidedChildren provided_;
};

}  // namespace argosy::detail
