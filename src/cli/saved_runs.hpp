// What the flags that read JSON reports do with them. Each throws an Error for a file that cannot be used.
#pragma once

#include <string>
#include <vector>

#include "plan/pattern.hpp"
#include "plan/run_options.hpp"

namespace argosy::detail {

/// Patterns for what failed and what that kept from running. With `wanted`, only as far as one of those matches too.
std::vector<Pattern> failed_patterns(const std::vector<std::string>& files, const std::vector<Pattern>& wanted,
                                     std::vector<std::string>& warnings);

Durations read_durations(const std::vector<std::string>& files, std::vector<std::string>& warnings);

}  // namespace argosy::detail
