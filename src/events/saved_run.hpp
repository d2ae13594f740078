// Plays a stored JSON report back as events.
#pragma once

#include <argosy/reporter.hpp>

#include <string>

namespace argosy::detail {

/// Returns false where the report is cut off, after giving its whole lines. Throws an Error that names the file and the
/// line where it cannot be read, is too large, or is no report of a known format.
bool replay_saved_run(const std::string& path, Reporter& receiver);

/// What to say where it is.
std::string cut_off_text(const std::string& path);

}  // namespace argosy::detail
