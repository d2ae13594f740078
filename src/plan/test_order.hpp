// The order in which the tests of a class start.
#pragma once

#include <cstdint>
#include <tuple>
#include <vector>

#include "plan/start_order.hpp"
#include "registry/definitions.hpp"

namespace argosy::detail {

/// Returns a key by which siblings are sorted. A declared `.order()` always wins, so a shuffle or the durations only
/// decide between equal or missing orders.
inline auto rank_of(const Options& options, std::uint64_t tie_breaker) {
  return std::tuple(!options.order, options.order.value_or(0), tie_breaker);
}

/// Returns the indices of the tests: first the class's own, each after its prerequisites, and then those of each nested
/// class in the same way. It orders all tests and not only the selected ones, so that any selection keeps the same
/// relative order.
std::vector<std::size_t> order_of_tests(const ClassDefinition& definition, const StartOrder& start);

}  // namespace argosy::detail
