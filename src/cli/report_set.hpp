// Owns the reports that --report asks for, and their files.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "registry/definitions.hpp"
#include "settings/invocation.hpp"

namespace argosy::detail {

class ReportSet {
 public:
  /// Makes the reports that the settings ask for, and adds the invocation's listeners. Throws an Error for an unknown
  /// kind of report, for two reports that go to the same place, and for a file or a folder for artifacts that cannot be
  /// written.
  ReportSet(const Invocation& invocation, const Settings& settings, const Definitions& definitions);
  /// Makes a set that has only the given reporters.
  ReportSet(const Invocation& invocation, const std::vector<Reporter*>& listeners);
  ReportSet(const ReportSet&) = delete;
  ReportSet& operator=(const ReportSet&) = delete;
  ~ReportSet();

  /// Adds a reporter that has no file. It must outlive the run.
  void add_listener(Reporter& listener);
  /// Returns the reporters to put on the event bus. None of them throws.
  [[nodiscard]] std::vector<Reporter*> reporters() const;
  /// Removes the files of an earlier run, so that a run which dies leaves no older result in their place.
  void remove_old_files();

  /// Returns what has gone wrong in the reports since the last call. These are failures of the run.
  std::vector<Failure> take_failures();
  /// Returns a line for the standard error for each error that take_failures() has found in a report.
  [[nodiscard]] const std::vector<std::string>& errors() const { return errors_; }

  /// Gives one more report its last event, and puts its file in place. That report gets no events afterwards. Returns
  /// false if all reports were already finished.
  bool finish_next(const RunFinished& last_event, bool is_after_crash);

 private:
  class Report;

  const Invocation* invocation_;
  // They are in the order in which they are finished.
  std::vector<std::unique_ptr<Report>> reports_;
  std::size_t finished_ = 0;
  std::vector<std::string> errors_;
  bool has_noted_output_failure_ = false;
};

/// Removes the report files of an earlier run when this run does not start, so that nobody takes them for its result. A
/// file that this run was asked to read is kept.
void remove_old_reports(const Invocation& invocation, const Settings& settings);

/// Adds a definition error for each of the user's reporters whose name is invalid or already taken.
void check_reporter_names(Definitions& definitions);

}  // namespace argosy::detail
