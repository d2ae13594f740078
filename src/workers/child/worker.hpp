// What argosy::run does in a worker: it runs the classes that the parent process assigns.
#pragma once

#include "platform/parent_channel.hpp"

namespace argosy::detail {

/// Returns when the parent process dismisses the worker.
void run_as_worker(const platform::ParentChannel& channel);

}  // namespace argosy::detail
