#include "platform/account.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>
#include <pwd.h>
#include <unistd.h>

#include <vector>

namespace argosy::detail::platform {

std::optional<Account> account_if_root(const std::string& name) {
  if (geteuid() != 0) return std::nullopt;
  passwd entry{};
  passwd* found = nullptr;
  std::vector<char> buffer(16384);
  getpwnam_r(name.c_str(), &entry, buffer.data(), buffer.size(), &found);
  if (found == nullptr) throw Error(fmt::format("there is no user \"{}\"", name));
  return Account{entry.pw_uid, entry.pw_gid};
}

}  // namespace argosy::detail::platform
