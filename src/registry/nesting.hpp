// Adds the nested classes of a test class to its definition.
//
// The tests of a nested class become tests of the outermost class, with names such as `Transactions.commits`.
// Selection, shards, results and workers therefore treat them like any other test. Only the plan and the lifecycle know
// that they have a set-up of their own.
#pragma once

#include "registry/inheritance.hpp"

namespace argosy::detail {

/// Fills DeclaredClass::nested. Adds an error for each nested class whose outer class is not a test class.
void link_nested_classes(DeclaredClasses& classes, std::vector<Problem>& errors);

/// Adds an error for each NESTED_CLASS inside a class template whose class has not been instantiated, although its
/// outer class has. Call this after link_nested_classes().
void find_uninstantiated_nested_classes(const std::vector<Declaration>& declarations, const DeclaredClasses& classes,
                                        std::vector<Problem>& errors);

/// Adds to `definition`, which was made from `declared`, the classes that are nested in it or in its bases, at all
/// depths. The other parameters are as for inherit().
void add_nested_classes(ClassDefinition& definition, const DeclaredClass& declared, const DeclaredClasses& all,
                        std::set<const Declaration*>& inherited, std::vector<Problem>& errors);

}  // namespace argosy::detail
