// One class in this process: its construction, Prepare, the supplier, its arguments, Conclude.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "context/contexts.hpp"
#include "lifecycle/class_results.hpp"
#include "lifecycle/interception.hpp"
#include "lifecycle/lock_provider.hpp"
#include "lifecycle/scope_steps.hpp"

namespace argosy::detail {

class ClassRun final : public ParentScope {
 public:
  ClassRun(RunState& run, ThreadId thread, ClassResults& results);

  /// Accounts for each selected test. A worker leaves to its runner those that it does not come to.
  void execute();

 private:
  void run_child(ThreadId thread, std::size_t index, const std::string& cycle) override;
  [[nodiscard]] Subject subject_of_child(std::size_t index) const override;

  [[nodiscard]] bool needs_object() const;
  std::optional<SkipCause> construct();
  void choose_interceptors();
  void destroy();
  void skip(const SkipCause& skip_cause);
  std::optional<SkipCause> supply();
  void run_arguments();
  void run_batch(std::span<const std::size_t> arguments, bool serial);
  void destroy_payload(std::size_t argument);

  RunState* run_;
  ThreadId thread_;
  ClassResults* results_;
  const ClassPlan* plan_;
  const ClassDefinition* definition_;
  Subject subject_;
  ClassFacts facts_;
  ClassContext context_;
  StepContexts contexts_;
  ScopeSteps steps_;
  OwnedInterceptors own_interceptors_;
  std::vector<Interceptor*> interceptors_;
  Box object_;

  // Of the batch that is running.
  std::span<const std::size_t> batch_;
  std::span<const Child> children_;
  bool serial_ = false;
  // Bytes, not bits: each is written by its argument's own thread.
  std::vector<char> started_;
  ProvidedChildren provided_;
};

}  // namespace argosy::detail
