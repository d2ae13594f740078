#include "context/resource_pools.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include "text/escapes.hpp"
#include "text/nearest.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

template <class ByPool>
std::string similar_pool_hint(std::string_view pool, const ByPool& known) {
  Nearest nearest(pool);
  for (const auto& entry : known) nearest.consider(entry.first);
  return nearest.is_close() ? fmt::format(" (there is {})", in_quotes(nearest.best())) : "";
}

}  // namespace

const std::string& member_of(const HeldMembers* held, std::string_view pool) {
  if (held == nullptr || !held->by_pool.contains(pool)) {
    throw Error(
        fmt::format("neither this scope nor one around it holds a member of the pool {0}{1}: declare .one_of({0}) for "
                    "this scope or a wider one",
                    in_quotes(pool), held != nullptr ? similar_pool_hint(pool, held->by_pool) : ""));
  }
  const std::string& member = held->by_pool.find(pool)->second;
  if (member.empty()) throw Error(describe_undefined_pool(pool, {}));
  return member;
}

std::string describe_undefined_pool(std::string_view pool, const ResourcePools& pools) {
  return fmt::format("the pool {} is not defined{}: give its members with --pool {}", in_quotes(pool),
                     similar_pool_hint(pool, pools), quote_for_shell(std::string(pool) + "=A,B"));
}

}  // namespace argosy::detail
