// Splits a run by argument. Each shard works out the same split on its own: from names and durations, and never from a
// seed or from the order in which a supplier gives its arguments.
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

/// What a shard has seen of the split.
struct SplitTally {
  /// Equal in shards that have split alike.
  std::uint64_t digest = 0;
  /// The classes and arguments that it has left to others.
  std::size_t left_to_others = 0;

  /// For a class or an argument with these of the class's tests. Tells whether `place` is the shard's own.
  bool add(std::string_view id, const ClassDefinition& definition, const TestMask& tests, std::size_t place,
           const Shard& own);
};

/// Where one class goes. Shards count from 0.
struct ClassSplit {
  /// The shard of a class that cannot be split, and where its arguments start to take turns.
  std::size_t home = 0;
  /// The arguments whose durations have placed them.
  std::unordered_map<std::string, std::size_t> placed;

  /// A shard for each name.
  [[nodiscard]] std::vector<std::size_t> places_of(const std::vector<std::string_view>& names,
                                                   std::size_t shards) const;
};

/// Takes out the classes that belong to other shards. One with a supplier stays: only that can name its arguments.
void keep_own_shard(Plan& plan, const Shard& shard, const Durations& durations);

}  // namespace argosy::detail
