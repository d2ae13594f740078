// One argument of a class: BeforeAll, its tests, AfterAll.
#pragma once

#include <atomic>
#include <optional>
#include <vector>

#include "fixtures/arguments.hpp"
#include "plan/plan.hpp"
#include "run/lock_provider.hpp"
#include "run/scope_steps.hpp"

namespace argosy::detail {

/// Reports the layout's tests as skipped. A disabled one gives its own reason.
void skip_tests(RunState& run, ThreadId thread, const ClassPlan& plan, const TestLayout& layout,
                std::optional<std::string_view> argument, const Blockage& blockage);

class ArgumentRun final : public Parent {
 public:
  ArgumentRun(RunState& run, ThreadId thread, const ClassPlan& plan, const Reach& of_class, void* class_object,
              SuppliedArgument& argument, const TestLayout& layout);

  /// Accounts for each test, and destroys the payload. With a `refusal` from its locks it sets nothing up.
  void execute(const Outcome* refusal);
  /// The same, for an argument that is kept from starting.
  void skip(const Blockage& blockage);

 private:
  void run_child(ThreadId thread, std::size_t index, const std::string& cycle) override;
  [[nodiscard]] Subject subject_of_child(std::size_t index) const override;

  void end();
  void run_tests();
  void provide_locks();
  /// Runs the test, or reports why it does not run.
  Status account_for(ThreadId thread, std::size_t index, const std::string& cycle);
  [[nodiscard]] std::optional<Blockage> obstacle_for(std::size_t test);
  [[nodiscard]] Subject subject_of(std::size_t test) const;

  RunState* run_;
  ThreadId thread_;
  const ClassPlan* plan_;
  const ClassDefinition* definition_;
  const TestLayout* layout_;
  SuppliedArgument* argument_;
  Subject subject_;
  ArgumentContext context_;
  Reach reach_;
  ScopeSteps steps_;
  Box own_object_;
  void* object_;

  ProvidedChildren provided_;
  // By position in the class's tests. Each is written by its own test, and read after the scheduler has seen that end.
  std::vector<std::optional<Status>> results_;
  std::atomic<std::size_t> stopped_by_ = unlimited;
};

}  // namespace argosy::detail
