#include "results/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "platform/signals.hpp"
#include "results/outcome.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

using ImpliedFailures = std::vector<ImpliedFailure>;

ImpliedFailure failure_of_the_run(std::string message, std::optional<ExitCode> own_exit_code = std::nullopt) {
  return {{}, unforgivable_failure(Failure::Kind::framework, std::move(message)), own_exit_code};
}

void add_for_the_ending(const RunRecord& record, const RunEnd& end, ImpliedFailures& failures) {
  if (end.is_cut_off) failures.push_back(failure_of_the_run(end.file + " is cut off, so results may be missing"));
  const ExitCode after_signal = platform::exit_code_for_signal(end.signal);
  if (end.signal != 0 && !record.special_exit_codes.contains(after_signal)) {
    failures.push_back(failure_of_the_run(end.file.empty()
                                              ? "the run was interrupted by " + platform::signal_name(end.signal)
                                              : end.file + " is of a run that was interrupted",
                                          after_signal));
  }
  if (!end.selection_errors.empty() && !record.special_exit_codes.contains(exit_nothing_selected))
    failures.push_back(failure_of_the_run(join(end.selection_errors, "\n"), exit_nothing_selected));
  // A test that a rerun could not find is not in its report. If another failure leads to a further rerun, that one must
  // run everything, or it could pass without the test.
  const bool has_more_to_rerun =
      !record.failed_tests.empty() || !record.failed_hooks.empty() || !record.blocked_tests.empty();
  if (end.is_rerun && !end.selection_errors.empty() && has_more_to_rerun &&
      !record.failed_hooks.contains(std::string(run_id)))
    failures.push_back(
        failure_of_the_run("a test that had to run again was not found, so the next rerun runs all tests"));
}

// The failure of a crash lists the teardowns that were lost in it. So a lost teardown needs a failure of its own only
// if the crash is not reported as a failure, because a retry has forgiven it.
void add_for_lost_teardowns(const RunRecord& record, const RunEnd& end, ImpliedFailures& failures) {
  const bool run_has_own_failure = end.signal != 0 || !record.special_exit_codes.empty();
  std::map<Teardown, std::string> lost = record.lost_in_earlier_passes;
  lost.insert(record.lost_teardowns.begin(), record.lost_teardowns.end());
  for (const auto& [teardown, cause] : lost) {
    if (record.failed_tests.contains(cause) || record.failed_hooks.contains(cause) ||
        record.failed_hooks.contains(teardown.hook) || (cause == run_id && run_has_own_failure))
      continue;
    std::string message = fmt::format(
        "{} did not run to its end, and no other process made up for it\n  its process was lost because of {}",
        teardown.fixture.empty() ? "this teardown" : teardown.name(), cause);
    failures.push_back(
        {OwnedSubject(teardown.hook), unforgivable_failure(Failure::Kind::crash, std::move(message), teardown.step)});
  }
}

// Neither of these should ever happen in a live run. They are checked so that a fault in Argosy, or a report from which
// lines were removed, cannot turn into a pass.
void add_for_tests_that_did_not_run(const RunRecord& record, ImpliedFailures& failures) {
  if (const std::ptrdiff_t missing = record.tests_expected - record.tests_reported; missing > 0) {
    failures.push_back(
        failure_of_the_run("there is no result for " + count_of(static_cast<std::size_t>(missing), "selected test")));
  } else if (!record.blocked_tests.empty()) {
    failures.push_back(failure_of_the_run(*record.blocked_tests.begin() + " was blocked, so it did not run"));
  }
}

}  // namespace

HookFailed ImpliedFailure::event() const {
  return {.subject = subject.view(),
          .step = failure.step,
          .failures = {&failure, 1},
          .timing = {},
          .output = {},
          .exit_code = own_exit_code.value_or(0),
          .pass = pass};
}

ImpliedFailure implied_by(Disagreement difference) {
  return {std::move(difference.test), std::move(difference.failure), std::nullopt, difference.pass};
}

Verdict decide(const RunRecord& record, const RunEnd& end) {
  AgreementFindings agreement;
  if (end.comparison == Comparison::here) agreement = record.agreement.compare();
  if (end.comparison == Comparison::in_the_merge) agreement = record.agreement.leave_to_merge();
  Verdict verdict{{}, std::move(agreement.warnings), record.totals};
  ImpliedFailures& implied = verdict.implied_failures;
  for (Disagreement& difference : agreement.differences) implied.push_back(implied_by(std::move(difference)));
  add_for_lost_teardowns(record, end, implied);
  add_for_the_ending(record, end, implied);
  if (record.totals.failed == 0 && implied.empty()) add_for_tests_that_did_not_run(record, implied);
  verdict.totals.failed += implied.size();

  const bool code_has_failed =
      !record.failed_tests.empty() || !record.failed_hooks.empty() ||
      std::ranges::any_of(implied, [](const ImpliedFailure& failure) { return !failure.own_exit_code; });
  if (end.signal != 0) {
    verdict.exit_code = platform::exit_code_for_signal(end.signal);
  } else if (!end.selection_errors.empty() && !code_has_failed) {
    verdict.exit_code = exit_nothing_selected;
  } else if (verdict.totals.failed > 0) {
    verdict.exit_code = exit_failed;
  }
  return verdict;
}

void add_rerun_ids(const RunRecord& record, const RunEnd& end, RerunIds& ids) {
  ids.tests.insert(record.failed_tests.begin(), record.failed_tests.end());
  ids.tests.insert(record.blocked_tests.begin(), record.blocked_tests.end());
  ids.hooks.insert(record.failed_hooks.begin(), record.failed_hooks.end());
  for (const ImpliedFailure& implied : decide(record, end).implied_failures) {
    if (!implied.own_exit_code) ids.hooks.insert(hook_id(implied.subject.view(), implied.failure.step));
  }
  // If results are missing, nothing says which tests they belong to.
  if (record.tests_reported < record.tests_expected) ids.hooks.emplace(run_id);
}

}  // namespace argosy::detail
