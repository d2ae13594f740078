// A stable sort that orders values by a computed key.
#pragma once

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

namespace argosy::detail {

/// Sorts `values` by `key_of(value)`, and computes each key only once. std::stable_sort would compute the keys
/// repeatedly, and its version in GCC 12's library draws a deprecation warning from Clang 19.
template <class T, class KeyOf>
void sort_by(std::vector<T>& values, const KeyOf& key_of) {
  std::vector<std::pair<std::invoke_result_t<KeyOf, const T&>, std::size_t>> keys;
  keys.reserve(values.size());
  for (const T& value : values) keys.emplace_back(key_of(value), keys.size());
  std::sort(keys.begin(), keys.end());
  std::vector<T> sorted;
  sorted.reserve(values.size());
  for (const auto& key : keys) sorted.push_back(std::move(values[key.second]));
  values = std::move(sorted);
}

}  // namespace argosy::detail
