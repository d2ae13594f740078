// Failures as people read them.
#pragma once

#include <span>
#include <string>

#include "events/events.hpp"

namespace argosy::detail {

/// Each failure with its place, and with its step and attempt where the id does not tell them. No last line feed.
std::string failure_text(std::span<const Failure> failures, Step own_step, std::size_t attempts);

}  // namespace argosy::detail
