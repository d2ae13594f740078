// Reads the CPU quota of this process's control group, which is how containers limit processor time.
#pragma once

#include <optional>
#include <string>

namespace argosy::detail::platform {

/// Returns the smallest CPU quota of this process's cgroup and its ancestors, in cores, or no value if none has a
/// quota. `root` is put before every path that is read, so that a test can supply its own files.
std::optional<double> cgroup_quota(const std::string& root);

}  // namespace argosy::detail::platform
