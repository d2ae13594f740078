// How many cores this process may use.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace argosy::detail::platform {

/// The smallest CPU quota of this process's cgroup and its ancestors, in cores. All paths are read below `root`.
std::optional<double> cgroup_quota(const std::string& root);

/// By affinity and quota, rounded down, and at least 1.
std::size_t usable_cores();

}  // namespace argosy::detail::platform
