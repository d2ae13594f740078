// Works out the locks of the scopes inside an argument: its tests and its nested classes.
#pragma once

#include "plan/plan.hpp"

namespace argosy::detail {

/// Gives each child in `plan.layout` and each nested class its locks, which `sets` then owns, and sums them up in
/// `plan.locks_of_tests`. The layout and the parallelism of the tests must be planned already.
void plan_locks_inside_argument(ClassPlan& plan, LockSets& sets);

}  // namespace argosy::detail
