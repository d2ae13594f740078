// Warns if --test-parallelism makes tests share an object concurrently although their author did not ask for it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plan/plan.hpp"

namespace argosy::detail {

/// Returns one warning for all the classes in which only the flag lets tests overlap on an object with data members.
std::optional<std::string> shared_object_warning(const std::vector<ClassPlan>& classes);

}  // namespace argosy::detail
