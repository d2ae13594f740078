// Records which members of the pools are taken.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <utility>

#include "context/resource_pools.hpp"

namespace argosy::detail {

/// The table never makes anyone wait: the lock table's permits ensure that a member is free when one is taken. A pool
/// that is not defined has one member, whose name is empty, so that classes can be listed without it.
class MemberTable {
 public:
  explicit MemberTable(ResourcePools pools) : pools_(std::move(pools)) {}

  [[nodiscard]] std::size_t size_of(const std::string& pool) const { return members_of(pool).size(); }
  /// Takes the first free member of the pool, and returns its name.
  std::string take(const std::string& pool);
  void give_back(const ResourcePools& members);

 private:
  [[nodiscard]] const std::vector<std::string>& members_of(const std::string& pool) const;

  ResourcePools pools_;
  // Each element is a pool and one of its members.
  std::set<std::pair<std::string, std::string>> taken_;
};

}  // namespace argosy::detail
