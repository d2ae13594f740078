// The reports that --report asks for, with their files.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/program.hpp"
#include "registry/definitions.hpp"

namespace argosy::detail {

class ReportSet {
 public:
  /// Throws an Error for an unknown kind, two reports in one place, or a file that could not be written.
  ReportSet(const Invocation& invocation, const Settings& settings, const Definitions& definitions);
  ReportSet(const ReportSet&) = delete;
  ReportSet& operator=(const ReportSet&) = delete;
  ~ReportSet();

  /// With the invocation's listeners. None of them throws.
  [[nodiscard]] std::vector<Reporter*> reporters() const;
  /// So that a run which dies leaves no older result in their places.
  void remove_old_files();
  /// Puts the files in place. Returns a line for each report that could not be made.
  std::vector<std::string> finish();
  /// The same for a process that is about to end: it frees no built-in reporter's memory, which may never return.
  std::vector<std::string> finish_in_haste();

 private:
  class Report;

  const Invocation* invocation_;
  std::vector<std::unique_ptr<Report>> reports_;
};

/// For a run that is refused: no older result must pass for its own. A file that the run reads stays.
void remove_old_reports(const Invocation& invocation, const Settings& settings);

/// Adds an error for each of the user's reporters whose name is taken.
void check_reporter_names(Definitions& definitions);

}  // namespace argosy::detail
