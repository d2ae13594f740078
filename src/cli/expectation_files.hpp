// Reads the file of --expectations, and writes the file of --write-expectations.
#pragma once

#include <optional>
#include <string>

#include "events/event_bus.hpp"
#include "plan/expectation_update.hpp"
#include "platform/atomic_file.hpp"
#include "settings/settings.hpp"

namespace argosy::detail {

/// Returns the file of --expectations, which is empty if that flag is not given. Throws an Error if the file cannot be
/// read or has a broken line. A file that --write-expectations is going to create may be missing.
ExpectationFile read_expectations(const Settings& settings);

/// Puts the lines into the options of the run. If a line expects a crash or a time-out and no source of settings says
/// how many workers to use, the run gets one.
void use_expectations(const ExpectationFile& file, Settings& settings);

class ExpectationWriter {
 public:
  /// Prepares to update the file `path`. If that file is missing or empty, the update starts from `fallback`. Throws an
  /// Error if the file cannot be read or written, or has a broken line.
  ExpectationWriter(const std::string& path, const ExpectationFile& fallback);

  /// Returns the reporter that must get the events of the run.
  [[nodiscard]] Reporter& listener() { return results_; }

  /// Writes the file, and returns a line that sums up the changes. If writing fails, this publishes a failure of the
  /// run and returns an empty text.
  std::string write(const Definitions& definitions, const RunFinished& last_event, EventBus& bus);

 private:
  std::string path_;
  ExpectationFile old_;
  // True if `old_` is what the file contains, so that the file need not be touched if nothing changes.
  bool is_own_content_ = false;
  platform::AtomicFile file_;
  ObservedResults results_;
};

}  // namespace argosy::detail
