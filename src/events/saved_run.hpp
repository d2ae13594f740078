// Reads a stored JSON report, and delivers its lines as events.
#pragma once

#include <argosy/reporter.hpp>

#include <string>

namespace argosy::detail {

/// Sends each event of the report to `receiver`. Returns false if the report is cut off; its whole lines are still
/// delivered. Throws an Error that names the file and the line if the file cannot be read, is too large, or is not a
/// report in a known format.
bool replay_saved_run(const std::string& path, Reporter& receiver);

/// Returns the warning for a report that is cut off.
std::string cut_off_text(const std::string& path);

}  // namespace argosy::detail
