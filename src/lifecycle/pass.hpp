// Runs all selected classes once. Under --repeat, a run has several passes.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "lifecycle/class_results.hpp"

namespace argosy::detail {

/// From its construction on, a crash handler can find the results that the pass owes through RunState::classes.
class Pass final : public ParentScope {
 public:
  Pass(RunState& run, const Plan& plan);
  Pass(const Pass&) = delete;
  Pass& operator=(const Pass&) = delete;
  ~Pass() override;

  /// Gives each selected test a result. If `engine_cause` has a value, the engine could not start, and all tests are
  /// skipped for that cause.
  void execute(const std::optional<SkipCause>& engine_cause);

 private:
  void run_child(ThreadId thread, std::size_t index, const std::string& cycle) override;
  [[nodiscard]] Subject subject_of_child(std::size_t index) const override { return classes_[index].subject(); }

  RunState* run_;
  const Plan* plan_;
  std::deque<ClassResults> classes_;
  std::vector<ClassResults*> pointers_;
};

}  // namespace argosy::detail
