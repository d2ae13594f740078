// Turns the lock options of a class and its tests into the locks that each scope holds for itself.
//
// A lock on a class or an argument protects what is inside that scope, and not only against other classes. Each test
// inside counts as a reader of the lock's name, so a test or an argument that locks the name exclusively runs while
// none of those tests does.
#pragma once

#include <cstddef>
#include <set>
#include <string>

#include "plan/lock_set.hpp"
#include "registry/definitions.hpp"

namespace argosy::detail {

LockSet locks_of_class(const ClassDefinition& definition);

/// Returns the `per_argument` locks. If a test locks a name of the class exclusively, and the arguments have a set-up
/// or a teardown, each argument locks that name too. The class's lock covers those hooks, and only whole arguments can
/// take turns with the test.
LockSet locks_of_argument(const ClassDefinition& definition, const LockSet& locks_of_tests);

/// Returns the locks that a nested class holds for one argument.
LockSet locks_of_nested_class(const NestedClass& nested);

/// Returns the test's own locks and the `per_test` locks of the classes around it. A death test also gets the locks of
/// its prerequisites, because its process runs them again.
LockSet locks_of_test(const ClassDefinition& definition, std::size_t test);

/// Returns the declared locks that the class, an argument and the nested classes hold while a test of `index` runs.
LockSet locks_around_tests(const ClassDefinition& definition, NestedIndex index);

/// Returns the names in locks_around_tests() on which each test inherits a read lock. A name that no test can lock
/// exclusively is left out, because reading it would cost time and exclude nothing.
std::set<std::string> inherited_names(const ClassDefinition& definition, NestedIndex index,
                                      const LockSet& locks_of_tests);

}  // namespace argosy::detail
