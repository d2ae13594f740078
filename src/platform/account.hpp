// The user accounts that a child process can run as.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace argosy::detail::platform {

/// The numbers by which the system knows a user and that user's main group.
struct Account {
  std::uint32_t user_id;
  std::uint32_t group_id;
};

/// Looks up the user `name` if this process runs as root, and otherwise returns no value, since only root can start a
/// process as another user. Throws an Error if this process runs as root and there is no such user.
std::optional<Account> account_if_root(const std::string& name);

}  // namespace argosy::detail::platform
