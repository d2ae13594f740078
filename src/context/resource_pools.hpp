// The pools of --pool, and the members of them that a scope holds.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace argosy::detail {

/// The members of each pool, by the name of the pool.
using ResourcePools = std::map<std::string, std::vector<std::string>>;

/// The members that a scope and the scopes around it hold.
struct HeldMembers {
  /// A member is an empty string if its pool is not defined, which only a listing allows.
  std::map<std::string, std::string, std::less<>> by_pool;
};

/// Returns the member of `pool`. Throws an Error that says what to declare if there is none. `held` may be null.
const std::string& member_of(const HeldMembers* held, std::string_view pool);

/// Returns the message for a pool that `pools` does not have. It names the flag, and a similar pool if there is one.
std::string describe_undefined_pool(std::string_view pool, const ResourcePools& pools);

}  // namespace argosy::detail
