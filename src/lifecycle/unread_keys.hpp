// Warns about the keys that -D has set and that no process of the run has read.
#pragma once

#include "context/config.hpp"
#include "lifecycle/run_state.hpp"

namespace argosy::detail {

/// Call this at the end of a run that has not crashed. It publishes nothing unless the run has covered all tests of the
/// program, because a test that was left out may be the one that reads a key.
void warn_about_unread_keys(RunState& run, const Filter& filter, const ConfigValues& config);

}  // namespace argosy::detail
