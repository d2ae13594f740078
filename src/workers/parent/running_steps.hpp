// The parent process's copy of the steps that a worker is running. If the worker dies, this is all that is left of
// them.
#pragma once

#include <list>
#include <optional>
#include <vector>

#include "scope/kept_output.hpp"
#include "workers/protocol.hpp"

namespace argosy::detail {

class RunningSteps {
 public:
  /// `now` is the time at which the message has arrived.
  void update(const StepState& state, Clock::time_point now);
  void add_output(const Printed& message);
  /// Forgets the test on this thread, because its result has arrived.
  void end_test(std::size_t thread);

  /// Output that belongs to no single step.
  KeptOutput loose_output;

  struct Deadline {
    ScopeKey scope = 0;
    Clock::time_point time;
  };

  /// Returns the step that passes its time limit first. The limit counts from when the parent learned of the step, so
  /// a worker that had to wait for a busy parent to read its messages is not taken for frozen.
  [[nodiscard]] std::optional<Deadline> earliest_deadline() const;

  /// Removes one step, and returns it with its output. Returns no value if the scope has no running step.
  std::optional<UnfinishedScope> take(ScopeKey scope);
  /// Returns all steps with their output. A step counts as past its limit if it was so at `moment`; with no moment,
  /// none does.
  [[nodiscard]] std::vector<UnfinishedScope> describe(std::optional<Clock::time_point> moment) const;

 private:
  struct RunningStep {
    UnfinishedScope scope;
    KeptOutput output;
    std::chrono::nanoseconds limit{};
    // The step's deadline in the worker, and the time of the step's latest message. The first has no value if the
    // step's time is not being measured.
    std::optional<Clock::time_point> deadline;
    Clock::time_point sent;
    // How long that message took to arrive.
    Clock::duration delay{};
  };

  using List = std::list<RunningStep>;

  List::iterator find(ScopeKey scope);
  List::iterator find_test(std::size_t thread);
  void remove(List::iterator step);

  // A worker has about as many running steps as threads, so searching this list is cheap.
  List steps_;
};

}  // namespace argosy::detail
