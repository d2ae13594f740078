// A class, an argument or a test, reduced to what the scheduler needs to know to start it.
#pragma once

#include <cstddef>
#include <vector>

#include "plan/lock_set.hpp"

namespace argosy::detail {

struct Child {
  /// Is null if the child needs no lock. Siblings with equal sets have the same pointer.
  const LockSet* locks = nullptr;
  /// A pinned child runs on its parent's thread, after the pinned siblings before it.
  bool pinned = true;
  /// How many earlier siblings must end before this child starts.
  std::size_t prerequisites = 0;
  /// The indices of the later siblings that have this child as a prerequisite.
  std::vector<std::size_t> dependents{};
};

}  // namespace argosy::detail
