// Makes one run of several saved ones.
#pragma once

#include <string>
#include <vector>

#include "events/event_bus.hpp"

namespace argosy::detail {

/// Publishes the runs as one. A report that is cut off or interrupted adds a failure, and so do shards that are missing
/// or disagree. Throws an Error for a file that cannot be used.
void merge_runs(const std::vector<std::string>& files, EventBus& bus);

}  // namespace argosy::detail
