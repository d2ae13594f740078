#include "schedule/member_table.hpp"

#include <stdexcept>

namespace argosy::detail {

const std::vector<std::string>& MemberTable::members_of(const std::string& pool) const {
  static const std::vector<std::string> of_undefined_pool(1);
  const auto found = pools_.find(pool);
  return found != pools_.end() ? found->second : of_undefined_pool;
}

std::string MemberTable::take(const std::string& pool) {
  for (const std::string& member : members_of(pool)) {
    if (taken_.emplace(pool, member).second) return member;
  }
  throw std::logic_error("a scope has a permit of a pool, but no member is free");
}

void MemberTable::give_back(const ResourcePools& members) {
  for (const auto& [pool, names] : members) {
    for (const std::string& member : names) taken_.erase({pool, member});
  }
}

}  // namespace argosy::detail
