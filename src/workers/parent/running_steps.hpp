// The runner's copy of what a worker is in the middle of. It is all that is left of those steps if the worker dies.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "workers/protocol.hpp"

namespace argosy::detail {

class RunningSteps {
 public:
  void on(const StepBegan& message);
  void on(const StepEnd& message);
  void on(const FailureRecorded& message);
  void on(const Printed& message);
  void end_test(std::size_t thread) { end(lanes_.find(thread)); }

  /// What belongs to no one step.
  KeptOutput loose_output;

  /// Whether a step was past its limit at that moment.
  [[nodiscard]] bool was_late(Clock::time_point moment) const;
  /// The earliest moment at which a step passes its limit, counted from when the runner learnt of the step: a worker
  /// that had to wait for the runner to read is not frozen.
  [[nodiscard]] std::optional<Clock::time_point> deadline() const;
  /// That step's, or 0.
  [[nodiscard]] ScopeKey latest_scope() const;
  std::optional<StepSnapshot> take(ScopeKey scope);
  std::vector<StepSnapshot> take_all();

 private:
  struct Lane {
    StepSnapshot snapshot;
    KeptOutput output;
    std::optional<Clock::time_point> deadline;
    /// By how much that is later than the worker's own.
    Clock::duration lag{};
  };

  /// By thread.
  using Lanes = std::map<std::size_t, Lane>;

  Lanes::iterator find(ScopeKey scope);
  void end(Lanes::iterator lane);

  Lanes lanes_;
};

}  // namespace argosy::detail
