// Splits a run into shards by argument. Shards do not talk to each other: each one computes the same split from names
// and recorded durations alone, and never from a seed or from the order in which a supplier returns its arguments.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "plan/run_options.hpp"
#include "plan/selection.hpp"

namespace argosy::detail {

struct Plan;

/// Sums up how one shard has split the run, so that --merge can tell whether all shards split it in the same way.
struct SplitTally {
  /// Is equal in shards that have assigned the same tests to the same shards.
  std::uint64_t digest = 0;
  /// How many classes and arguments were assigned to other shards.
  std::size_t left_to_others = 0;

  /// Records that a class or an argument, with the selected `tests`, is assigned to the shard with the index `shard`.
  /// Returns whether that shard is `own`.
  bool add(std::string_view id, const ClassDefinition& definition, const TestMask& tests, std::size_t shard,
           const Shard& own);
};

/// Says which shards run one class and its arguments. Shards count from 0.
struct ClassSplit {
  /// The shard that runs the class if it cannot be split. Otherwise, arguments with no recorded duration are assigned
  /// round-robin from this shard on.
  std::size_t default_shard = 0;
  /// The shard of each argument that has a recorded duration, by the argument's name.
  std::unordered_map<std::string, std::size_t> shard_of_timed_argument;
  /// True if all arguments go to the default shard, because that shard must compare them with the reference.
  bool is_whole = false;

  /// Returns the shard of each of the named arguments.
  [[nodiscard]] std::vector<std::size_t> shards_of(const std::vector<std::string_view>& names,
                                                   std::size_t shards) const;
};

/// Removes the classes that belong to other shards. A class with a supplier stays in every shard, because its arguments
/// are known only once the supplier has run.
void keep_own_shard(Plan& plan, const Shard& shard, const Durations& durations,
                    bool keeps_compared_classes_whole = false);

}  // namespace argosy::detail
