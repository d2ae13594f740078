// A node of the lifecycle tree, as the scheduler sees it.
#pragma once

#include <cstddef>
#include <vector>

#include "plan/lock_set.hpp"

namespace argosy::detail {

struct Child {
  /// Null for none. Siblings with equal sets have the same pointer.
  const LockSet* locks = nullptr;
  /// Runs on its parent's thread, in order with the other pinned ones.
  bool pinned = true;
  /// How many earlier siblings must end first.
  std::size_t prerequisites = 0;
  /// The later siblings that count this one.
  std::vector<std::size_t> dependents;
};

}  // namespace argosy::detail
