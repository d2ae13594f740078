// Counts the processor cores that this process may use.
#pragma once

#include <cstddef>

namespace argosy::detail::platform {

/// Returns the number of cores that both the process's affinity and its CPU quota allow. A fraction of a core is
/// rounded down, but the result is at least 1.
std::size_t usable_cores();

}  // namespace argosy::detail::platform
