// Orders the siblings whose declarations give no order: by a shuffle, or with the longest first.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>

#include "events/events.hpp"
#include "plan/run_options.hpp"
#include "plan/shuffle.hpp"

namespace argosy::detail {

struct StartOrder {
  /// Is set if the run is shuffled. A shuffle ignores the durations.
  std::optional<std::uint64_t> seed;
  const Durations* durations = nullptr;

  [[nodiscard]] bool reorders() const { return seed || durations != nullptr; }

  /// A lower rank starts earlier. A subject with no recorded duration starts first, because it might be the longest.
  [[nodiscard]] std::uint64_t rank(const Subject& subject) const {
    if (seed) return random_for(*seed, subject.argument.value_or(subject.test.value_or(subject.class_name)));
    if (durations == nullptr) return 0;
    const auto known = durations->find(id_of(subject));
    return known == durations->end()
               ? 0
               : std::numeric_limits<std::uint64_t>::max() - static_cast<std::uint64_t>(known->second.count());
  }
};

}  // namespace argosy::detail
