// What argosy::run does in a worker: it runs the classes that its runner assigns.
#pragma once

#include "platform/worker_line.hpp"

namespace argosy::detail {

/// Returns at its dismissal.
void serve_runner(const platform::RunnerLine& line);

}  // namespace argosy::detail
