// Random numbers that depend only on a seed and a name, so that a shuffle gives the same order on every platform and
// for any subset of the tests.
#pragma once

#include <cstdint>
#include <string_view>

namespace argosy::detail {

/// Computes FNV-1a over the name, with SplitMix64's finaliser before and after. Do not change the function: users
/// reproduce an order from a seed that an earlier version printed.
constexpr std::uint64_t random_for(std::uint64_t seed, std::string_view name) {
  const auto mix = [](std::uint64_t value) {
    value = (value ^ (value >> 30U)) * 0xBF58476D1CE4E5B9U;
    value = (value ^ (value >> 27U)) * 0x94D049BB133111EBU;
    return value ^ (value >> 31U);
  };
  std::uint64_t hash = mix(seed + 0x9E3779B97F4A7C15U);
  for (const char letter : name) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3U;
  return mix(hash);
}

}  // namespace argosy::detail
