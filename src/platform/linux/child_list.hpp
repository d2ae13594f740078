// Finds the children of the calling process, including the orphans that it has adopted.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <sys/types.h>

namespace argosy::detail::platform {

/// Calls `visit` with the id of each child. The ids are safe to signal, because the kernel does not reuse a child's id
/// until its parent has waited for it. Allocates nothing and takes no lock, so the process guard may call it.
void for_each_child(FunctionRef<void(pid_t)> visit);

}  // namespace argosy::detail::platform
