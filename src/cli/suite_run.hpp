// Runs the selected tests, from the first event of the run to its exit code.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <string>
#include <vector>

#include "context/config.hpp"
#include "events/event_bus.hpp"
#include "lifecycle/other_processes.hpp"
#include "plan/plan.hpp"
#include "results/verdict.hpp"

namespace argosy::detail {

/// Describes a run in which every test has a result.
struct SuiteEnd {
  /// The last event, without its totals.
  RunFinished last_event;
  /// An error for each pattern that matched no argument.
  std::vector<std::string> idle_patterns;
  /// True if this run is a shard, and has left some tests to other shards.
  bool left_tests_to_other_shards = false;
  /// True if the process cannot go on, and ends as soon as the reports are finished.
  bool is_after_crash = false;
};

struct Suite {
  const Definitions& definitions;
  const Filter& filter;
  const RunOptions& options;
  const ConfigValues& config;
  ChildProcesses& children;
  /// The program's file name, and the command that reruns a test.
  std::string program;
  std::string command;
  /// The warnings to publish at the start.
  std::vector<std::string> warnings;
  /// Must finish the reports and return the exit code. After a crash it is called on the watchdog's thread.
  FunctionRef<ExitCode(const SuiteEnd&)> finish;
};

/// Returns what `suite.finish` returns. `plan` is the plan of the first pass. A process may run one suite at a time.
ExitCode run_suite(const Suite& suite, Plan plan, EventBus& bus);

}  // namespace argosy::detail
