// One argument of a class: BeforeAll, its tests, AfterAll.
#pragma once

#include <optional>

#include "run/account.hpp"
#include "run/lock_provider.hpp"
#include "run/scope_steps.hpp"

namespace argosy::detail {

class ArgumentRun final : public Parent {
 public:
  ArgumentRun(RunState& run, ThreadId thread, const ClassPlan& plan, const Reach& of_class, void* class_object,
              ArgumentAccount& account);

  /// Accounts for each test, and destroys the payload. With a `refusal` from its locks it sets nothing up.
  void execute(const Outcome* refusal, bool serial);

 private:
  void run_child(ThreadId thread, std::size_t index, const std::string& cycle) override;
  [[nodiscard]] Subject subject_of_child(std::size_t index) const override;

  std::optional<Blockage> construct(const Outcome* refusal);
  void skip_rest(const Blockage& blockage);
  void run_tests(bool serial);
  void provide_locks();
  /// Runs the test, or reports why it does not run.
  void account_for(ThreadId thread, std::size_t index, const std::string& cycle);

  RunState* run_;
  ThreadId thread_;
  const ClassPlan* plan_;
  const ClassDefinition* definition_;
  ArgumentAccount* account_;
  const TestLayout* layout_;
  Subject subject_;
  ArgumentContext context_;
  Reach reach_;
  ScopeSteps steps_;
  Box own_object_;
  void* object_;

  ProvidedChildren provided_;
  std::span<const Child> children_;
};

}  // namespace argosy::detail
