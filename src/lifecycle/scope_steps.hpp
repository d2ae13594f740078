// Runs the steps of one scope, and tells what came of each.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <initializer_list>
#include <optional>
#include <vector>

#include "lifecycle/parameters.hpp"
#include "lifecycle/run_state.hpp"
#include "scope/scope_recorder.hpp"

namespace argosy::detail {

struct Outcome {
  Findings findings;
  Timing timing;
  /// A test's is taken with its last step.
  OutputText output;

  [[nodiscard]] bool failed() const { return findings.status() == Status::failed; }
  [[nodiscard]] bool passed() const { return findings.status() == Status::passed; }
  /// Takes on the failures and the output of a later step, but not its skip.
  void add_later(Outcome later);
};

/// How the end of the engine's interceptors is named among the debts.
inline constexpr std::string_view engine_debt = "(engine_end)";

class ScopeSteps {
 public:
  /// `subject` and `contexts` must outlive it. A test counts as running from here on, also between its steps, and began
  /// at `start`. A failure with no better place gets `where`.
  ScopeSteps(RunState& run, ThreadId thread, const Subject& subject, const StepContexts& contexts,
             const Location& where, std::chrono::nanoseconds start = {});

  /// Nothing that `work` throws gets out.
  Outcome run(Step step, const Location& where, FunctionRef<void()> work);
  /// The same, with `judge` to change the findings before the interceptors see them.
  Outcome run(Step step, const Location& where, FunctionRef<void()> work, FunctionRef<void(Findings&)> judge);
  /// The same for what belongs to a step but must come before its interceptors, such as making them.
  Outcome run_unintercepted(Step step, FunctionRef<void()> work);

  /// A test's step for which another process does everything.
  Outcome run_elsewhere(FunctionRef<Outcome()> work);

  /// Until tear_down() returns, a death of the process loses that teardown.
  void owe(Step teardown);
  /// Runs the hooks until one does not pass.
  Outcome set_up(Step step, const std::vector<Member>& hooks, void* object);

  /// Runs each hook but those whose own set-up hook a base's kept from beginning. Then it empties the scope's map,
  /// whatever fails.
  Outcome tear_down(Step step, const std::vector<Member>& hooks, void* object, const Map& map);

  /// Destroys what the scope owned, in this order, and only then ends the leases that those may rely on.
  Outcome destroy(std::initializer_list<Box*> owned, const Map& map);
  /// The scope's last call: adds what other threads have reported and printed since its last step.
  void close(Outcome& outcome);

  /// Whether set_up(), and whether tear_down(), would do anything.
  [[nodiscard]] bool has_work(const std::vector<Member>& hooks) const {
    return !hooks.empty() || !contexts_->interceptors.empty();
  }
  [[nodiscard]] bool has_work(const std::vector<Member>& hooks, const Map& map) const;

  /// For a step outside any test: reports its failure or its output, and tells what keeps the tests below from running.
  std::optional<SkipCause> settle(Step step, const Outcome& outcome);

  [[nodiscard]] ScopeRecorder& recorder() { return recorder_; }

 private:
  using Work = FunctionRef<void(Findings&)>;

  Outcome perform(Step step, Work work);
  Outcome measure(Step step, bool announced, Work work);
  void begin(Step step);
  void note_lateness(Findings& findings);
  void end(Step step, Findings& findings);
  void guard(const Location& where, Findings& findings, FunctionRef<void()> work);
  void add_notes(Failure& failure);
  void pause_before(Step step) const;

  RunState* run_;
  ThreadId thread_;
  const Subject* subject_;
  const StepContexts* contexts_;
  const Location* where_;
  // The first counts as begun with its step, also where an interceptor stops that.
  std::size_t set_ups_begun_ = 1;
  bool is_test_ = false;
  bool is_late_ = false;
  bool has_added_notes_ = false;
  std::string debt_;
  ScopeRecorder recorder_;
};

}  // namespace argosy::detail
