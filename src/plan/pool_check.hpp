// Checks, before anything runs, that the settings define the pools which the selected tests need.
#pragma once

#include "context/resource_pools.hpp"
#include "plan/plan.hpp"

namespace argosy::detail {

/// Throws an Error if a selected test that is not disabled needs a pool that `pools` does not have, or uses the name of
/// one of `pools` as a limit. The pools that a lock provider asks for are checked when it asks.
void check_pools(const Plan& plan, const ResourcePools& pools);

}  // namespace argosy::detail
