// Joins several saved runs into one, for --merge.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "events/event_bus.hpp"

namespace argosy::detail {

/// Publishes the events of all reports as those of one run, except for the last event. Each report also gets the
/// failures that its own verdict implies, and shards that are missing, repeated or split differently add a failure of
/// the run. The values of CHECK_AGREES are compared across the reports. Returns the last event without its totals; its
/// duration is that of the longest run. Throws an Error for a file that cannot be used.
RunFinished merge_runs(const std::vector<std::string>& files, EventBus& bus);

}  // namespace argosy::detail
