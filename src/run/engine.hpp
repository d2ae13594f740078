// Runs the selected tests, from the first event to the last.
#pragma once

#include <string>
#include <vector>

#include "events/event_bus.hpp"
#include "fixtures/config.hpp"
#include "plan/plan.hpp"

namespace argosy::detail {

struct Suite {
  const Definitions& definitions;
  const Filter& filter;
  const RunOptions& options;
  const ConfigValues& config;
  /// As in RunStarted.
  std::string program;
  std::string command;
  std::vector<std::string> warnings;
};

/// `plan` is that of the first pass. Returns a line for each pattern that suited no argument. One run at a time.
std::vector<std::string> run_suite(const Suite& suite, Plan plan, EventBus& bus);

}  // namespace argosy::detail
