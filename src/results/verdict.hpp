// The one place that decides whether a run has passed.
//
// A live run, the crash handler, --merge and --failed-from all feed their events into a RunRecord and call decide().
// The function uses no thread, clock or file, so the same events always give the same verdict.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "results/run_record.hpp"

namespace argosy::detail {

/// The exit code of a test program. After an interrupt it is 128 plus the number of the signal.
using ExitCode = int;

inline constexpr ExitCode exit_passed = 0;
inline constexpr ExitCode exit_failed = 1;
inline constexpr ExitCode exit_usage = 2;
inline constexpr ExitCode exit_nothing_selected = 3;

/// Who compares the values of CHECK_AGREES.
enum class Comparison : unsigned char {
  /// The run is saved or merged. Whoever reads several reports compares across them with an AgreementRecord.
  done,
  /// The run is live, and no other run has further arguments of its tests.
  here,
  /// The run is a live shard.
  in_the_merge
};

/// What is known about the way in which a run ended, apart from its events.
struct RunEnd {
  /// The signal that interrupted the run, or 0.
  int signal = 0;
  /// A sentence for each mistake in the selection that came to light only during the run.
  std::vector<std::string> selection_errors{};
  /// True for a saved report that lacks its last event.
  bool is_cut_off = false;
  /// For a saved report, the name of its file in quotes. It is empty for a live run.
  std::string file{};
  /// True for a live run with --failed-from.
  bool is_rerun = false;
  Comparison comparison = Comparison::done;
};

/// A failure that follows from the run as a whole, and that no event has reported yet.
struct ImpliedFailure {
  OwnedSubject subject;
  Failure failure;
  /// An interrupt and a mistake in the selection have exit codes of their own. Any other failure has no value here.
  std::optional<ExitCode> own_exit_code{};
  /// As in HookFailed.
  std::size_t pass = 0;

  /// Returns the event that reports it. The event points into this object.
  [[nodiscard]] HookFailed event() const;
};

struct Verdict {
  /// The caller must publish these before the run's last event, so that no report looks better than the exit code. A
  /// live run may then call decide() again, and does not get the same ones twice.
  std::vector<ImpliedFailure> implied_failures;
  /// The caller must publish these too, and does not get them twice either.
  std::vector<std::string> warnings;
  /// The totals, including the implied failures. `totals.failed` is 0 if and only if the exit code is 0.
  Totals totals;
  ExitCode exit_code = exit_passed;
};

/// Returns the failure that reports a difference between arguments.
ImpliedFailure implied_by(Disagreement difference);

/// Returns the verdict of the run whose events are in `record`.
Verdict decide(const RunRecord& record, const RunEnd& end);

/// What a rerun must run, so that no test of the recorded run is forgotten.
struct RerunIds {
  /// The ids of the tests that failed or were blocked.
  std::set<std::string> tests;
  /// The ids of the hooks that failed. Each stands for all tests below the hook, and "(run)" for all tests.
  std::set<std::string> hooks;
};

/// Adds to `ids` what must run again after the run whose events are in `record`.
void add_rerun_ids(const RunRecord& record, const RunEnd& end, RerunIds& ids);

}  // namespace argosy::detail
