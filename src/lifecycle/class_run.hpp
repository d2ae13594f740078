// Runs one class in this process: its constructor, Prepare, the supplier, its arguments, Conclude and its destructor.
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
  /// `members` are those of the class itself, and must outlive this object.
  ClassRun(RunState& run, ThreadId thread, ClassResults& results, const HeldMembers& members);

  /// Gives each selected test a result. A worker leaves the tests that it does not get to its parent process.
  void execute();

 private:
  void run_child(ThreadId thread, std::size_t index, const std::string& cycle) override;
  [[nodiscard]] Subject subject_of_child(std::size_t index) const override;

  [[nodiscard]] bool needs_object() const;
  std::optional<SkipCause> construct();
  void choose_interceptors();
  void destroy();
  void skip_rest(const SkipCause& cause);
  std::optional<SkipCause> run_supplier();
  void run_arguments();
  void run_batch(std::span<const std::size_t> arguments, bool is_serial);
  void ask_lock_provider();
  void destroy_unused_argument(std::size_t argument);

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
  // The global interceptors that apply to the class, followed by its own.
  std::vector<Interceptor*> interceptors_;
  Box object_;

  // The members below describe the batch of arguments that is running.
  std::span<const std::size_t> batch_;
  // It has one element for each argument, or a single element that describes them all.
  std::span<const Child> children_;
  bool is_serial_ = false;
  // This is not a vector<bool>, because each element is written by its argument's own thread.
  std::vector<char> has_started_;
  ProvidedChildren provided_;
};

}  // namespace argosy::detail
