#include "cli/reported_run.hpp"

#include "results/outcome.hpp"

namespace argosy::detail {

ReportedRun::ReportedRun(ReportSet& reports) : reports_(&reports), bus_(all_reporters()) {}

std::vector<Reporter*> ReportedRun::all_reporters() {
  std::vector<Reporter*> reporters = reports_->reporters();
  reporters.insert(reporters.begin(), &record_);
  return reporters;
}

// Finishing a report can fail the run. So the reports are finished one at a time, and the verdict is decided again
// before each, which lets the remaining reports show that failure.
ExitCode ReportedRun::finish(const RunEnd& end, RunFinished last_event, bool is_after_crash) {
  const auto hold = bus_.hold();
  while (true) {
    Outcome of_reports;
    of_reports.failures = reports_->take_failures();
    if (of_reports.failed()) bus_.publish(hook_event({}, Step::engine_end, of_reports));

    const Verdict verdict = decide(record_, end);
    for (const std::string& warning : verdict.warnings) bus_.publish(Warning{warning});
    for (const ImpliedFailure& implied : verdict.implied_failures) bus_.publish(implied.event());
    last_event.totals = verdict.totals;
    if (!reports_->finish_next(last_event, is_after_crash)) return verdict.exit_code;
  }
}

}  // namespace argosy::detail
