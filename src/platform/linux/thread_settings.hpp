// Tells whether two threads would give a child process the same surroundings.
#pragma once

#include <sys/types.h>

#include <string>

namespace argosy::detail::platform {

/// Describes the settings that a thread of this process can change for itself alone, and that a child process inherits
/// from it: namespaces, folders, privileges, system call filters and scheduling. The text is good only for comparing.
std::string inherited_settings_of(pid_t thread);

}  // namespace argosy::detail::platform
