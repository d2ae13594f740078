// Runs one nested class for one argument: its constructor, BeforeAll, its tests, AfterAll and its destructor.
#pragma once

#include "lifecycle/test_group.hpp"

namespace argosy::detail {

/// Gives each of `tests` a result. They are the part of the argument's layout that lies in the class with the index
/// `nested`, which is directly nested in the class of `outer`. The class is set up only if one of them can run.
void run_nested_class(const ArgumentWork& work, const TestGroup& outer, std::size_t nested,
                      std::span<const std::size_t> tests);

}  // namespace argosy::detail
