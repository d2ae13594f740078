// Runs the selected tests, from the first event to the last.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <string>
#include <vector>

#include "context/config.hpp"
#include "events/event_bus.hpp"
#include "lifecycle/other_processes.hpp"
#include "plan/plan.hpp"

namespace argosy::detail {

struct Suite {
  const Definitions& definitions;
  const Filter& filter;
  const RunOptions& options;
  const ConfigValues& config;
  Processes& processes;
  /// As in RunStarted.
  std::string program;
  std::string command;
  std::vector<std::string> warnings;
  /// Where the run cannot return: called after the last event, on another thread, just before the process ends.
  FunctionRef<void()> save_reports;
};

struct SuiteOutcome {
  /// A line for each pattern that suited no argument.
  std::vector<std::string> idle_patterns;
  /// Whether other shards have something to run.
  bool for_other_shards = false;
};

/// `plan` is that of the first pass. One run at a time.
SuiteOutcome run_suite(const Suite& suite, Plan plan, EventBus& bus);

}  // namespace argosy::detail
