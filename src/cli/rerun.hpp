// Turns the reports of --failed-from into a selection.
#pragma once

#include <string>
#include <vector>

#include "plan/plan.hpp"
#include "results/verdict.hpp"

namespace argosy::detail {

struct RerunSelection {
  RerunIds ids;
  /// The patterns that select what must run again.
  std::vector<Pattern> patterns;
  /// The shard of each report, as its number from 1 and the number of shards. Both are 0 for a run that was not a
  /// shard.
  std::set<std::pair<std::size_t, std::size_t>> shards;
  std::vector<std::string> errors;
  std::vector<std::string> warnings;
};

/// Reads the reports. If `wanted` is not empty, the selection is narrowed to what one of those patterns matches. Throws
/// an Error for a file that cannot be used.
RerunSelection select_for_rerun(const std::vector<std::string>& files, const std::vector<Pattern>& wanted,
                                const Definitions& definitions);

/// Returns a warning for each test that must run again, but that the plan skips because it is disabled.
std::vector<std::string> describe_disabled_reruns(const RerunIds& ids, const Plan& plan);

}  // namespace argosy::detail
