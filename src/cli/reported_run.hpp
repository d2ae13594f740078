// Connects the events of a run to its record and its reports, and ends the reports with the verdict. A live run, a run
// that has crashed and a merge all end here.
#pragma once

#include "cli/report_set.hpp"
#include "events/event_bus.hpp"
#include "results/verdict.hpp"

namespace argosy::detail {

class ReportedRun {
 public:
  /// `reports` must outlive this object.
  explicit ReportedRun(ReportSet& reports);

  [[nodiscard]] EventBus& bus() { return bus_; }
  [[nodiscard]] const RunRecord& record() const { return record_; }

  /// Publishes the failures that the verdict implies, finishes each report with `last_event` and the verdict's totals,
  /// and returns the exit code. `is_after_crash` says that another thread may have crashed, and that the process will
  /// end.
  ExitCode finish(const RunEnd& end, RunFinished last_event, bool is_after_crash);

 private:
  std::vector<Reporter*> all_reporters();

  ReportSet* reports_;
  RunRecord record_;
  EventBus bus_;
};

}  // namespace argosy::detail
