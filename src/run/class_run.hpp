// One class: its construction, Prepare, the supplier, its arguments, Conclude.
#pragma once

#include <optional>
#include <vector>

#include "fixtures/arguments.hpp"
#include "fixtures/contexts.hpp"
#include "plan/plan.hpp"
#include "run/interception.hpp"
#include "run/lock_provider.hpp"
#include "run/scope_steps.hpp"

namespace argosy::detail {

class ClassRun final : public Parent {
 public:
  ClassRun(RunState& run, ThreadId thread, const ClassPlan& plan);

  /// Accounts for each selected test.
  void execute();
  /// The same, for a class that is kept from starting.
  void skip(const Blockage& blockage);

 private:
  void run_child(ThreadId thread, std::size_t index, const std::string& cycle) override;
  [[nodiscard]] Subject subject_of_child(std::size_t index) const override;

  [[nodiscard]] bool needs_object() const;
  std::optional<Blockage> construct();
  void choose_interceptors();
  void destroy();
  std::optional<Blockage> supply();
  void choose_arguments();
  void run_arguments();
  [[nodiscard]] const TestLayout& layout_for(const SuppliedArgument& argument, TestLayout& storage) const;
  [[nodiscard]] Subject subject_of(const SuppliedArgument& argument) const;

  RunState* run_;
  ThreadId thread_;
  const ClassPlan* plan_;
  const ClassDefinition* definition_;
  Subject subject_;
  ClassFacts facts_;
  ClassContext context_;
  Reach reach_;
  ScopeSteps steps_;
  OwnedInterceptors own_interceptors_;
  std::vector<Interceptor*> interceptors_;
  Box object_;

  std::vector<SuppliedArgument> arguments_;
  // Those with a test to run, in the order in which they start.
  std::vector<SuppliedArgument*> chosen_;
  // Bytes, not bits: each is written by its argument's own thread.
  std::vector<char> started_;
  ProvidedChildren provided_;
};

}  // namespace argosy::detail
