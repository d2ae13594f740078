// Combines the declarations of a class with those of its test bases.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "registry/definitions.hpp"
#include "text/type_key.hpp"

namespace argosy::detail {

struct DeclaredClass {
  const Declaration* self = nullptr;
  /// The tests and hooks that the class itself declares, sorted by line.
  std::vector<const Declaration*> members;
  /// The classes that name this one in NESTED_CLASS, sorted by name.
  std::vector<const DeclaredClass*> nested;
};

using DeclaredClasses = std::map<TypeKey, DeclaredClass>;

/// The test object itself, or one of its base class subobjects.
struct Subobject {
  const DeclaredClass* declared;
  /// The conversions that lead from the test object to this subobject.
  std::vector<Upcast> path;
  /// The classes on the way to this subobject, starting at the last virtual base. Two ways lead to the same subobject
  /// exactly if they agree in this list.
  std::vector<const DeclaredClass*> identity;
};

/// Returns each subobject once, with the bases before the classes that derive from them.
std::vector<Subobject> subobjects_of(const DeclaredClass& declared, const DeclaredClasses& all);

/// Returns the definition of `declared`, with everything that it inherits. Adds the class and its bases to `inherited`,
/// and adds conflicts between the bases to `errors`.
ClassDefinition inherit(const DeclaredClass& declared, const DeclaredClasses& all,
                        std::set<const Declaration*>& inherited, std::vector<Problem>& errors);

/// Appends each tag of `more` that is not in `tags` yet.
void add_tags(std::vector<std::string>& tags, const std::vector<std::string>& more);

}  // namespace argosy::detail
