// What argosy::run does in a worker: it runs the classes that its runner assigns.
#pragma once

#include "platform/worker_channel.hpp"

namespace argosy::detail {

/// Returns at its dismissal.
void run_as_worker(const platform::ParentChannel& line);

}  // namespace argosy::detail
