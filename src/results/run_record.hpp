// Sums up the events of a run, for decide().
#pragma once

#include <argosy/reporter.hpp>

#include <map>
#include <set>
#include <string>

#include "results/agreement_record.hpp"
#include "results/notes.hpp"

namespace argosy::detail {

/// The facts about a run that its verdict depends on. It keeps nothing for a test that passed, unless
/// its class has a reference argument.
struct RunRecord final : Reporter {
  void on_event(const Event& event) override;
  [[nodiscard]] bool wants_steps() const override { return false; }

  Totals totals;
  /// The number of tests that the run has announced, and the number that have a result or have been listed.
  std::ptrdiff_t tests_expected = 0;
  std::ptrdiff_t tests_reported = 0;

  /// The ids of the tests that failed, of the tests that were blocked, and of the hooks that failed.
  std::set<std::string> failed_tests;
  std::set<std::string> blocked_tests;
  std::set<std::string> failed_hooks;
  /// The exit codes of the failures that stand for an interrupt or a mistake in the selection. Those failures count in
  /// the totals, but are not among `failed_hooks`, because no code has failed.
  std::set<int> special_exit_codes;

  /// The teardowns that were lost and have not been made up for, each with the id of its cause.
  std::map<Teardown, std::string> lost_teardowns;
  /// Those of a class or an argument move here when the next pass begins, because that pass owes its own.
  std::map<Teardown, std::string> lost_in_earlier_passes;

  AgreementRecord agreement;
};

}  // namespace argosy::detail
