// Runs the steps of one scope, and tells what came of each.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <optional>
#include <vector>

#include "check/ledger.hpp"
#include "run/parameters.hpp"
#include "run/run_state.hpp"

namespace argosy::detail {

struct Outcome {
  Findings findings;
  Timing timing;

  [[nodiscard]] bool failed() const { return !findings.failures.empty(); }
  [[nodiscard]] bool passed() const { return !failed() && !findings.skip; }
};

class ScopeSteps {
 public:
  /// `subject` must outlive it. With `test`, the scope counts as running from here on, also between its steps.
  ScopeSteps(RunState& run, ThreadId thread, const Subject& subject, TestContext* test = nullptr);

  /// Nothing that `work` throws gets out. A failure without a place of its own gets `where`.
  Outcome run(Step step, const Location& where, FunctionRef<void()> work);

  /// Runs the hooks until one does not pass. `begun` counts those that were begun.
  Outcome set_up(Step step, const std::vector<Member>& hooks, void* object, const Reach& reach, std::size_t& begun);

  /// Runs each hook but those whose own set-up was not begun, and then empties the scope's map, whatever fails.
  Outcome tear_down(Step step, const std::vector<Member>& hooks, void* object, const Reach& reach, std::size_t begun,
                    const Map& map, const Location& where);

  /// The scope's last step: destroys what it owned, in this order, and only then ends the leases that those may rely
  /// on.
  Outcome finish(std::initializer_list<Box*> owned, const Map& map, const Location& where);

  /// For a step outside any test: reports its failure, and tells what keeps the tests below from running.
  std::optional<Blockage> settle(Step step, const Outcome& outcome);

  [[nodiscard]] Ledger& ledger() { return ledger_; }

 private:
  template <class Work>
  Outcome perform(Step step, const Work& work);
  void guard(const Location& where, Findings& findings, FunctionRef<void()> work);
  void pause_before(Step step) const;

  RunState* run_;
  ThreadId thread_;
  const Subject* subject_;
  Ledger ledger_;
  std::optional<Ledger::Running> running_;
};

}  // namespace argosy::detail
