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
};

using DeclaredClasses = std::map<TypeKey, DeclaredClass>;

/// Returns the definition of `declared`, with everything that it inherits. Adds the class and its bases to `inherited`,
/// and adds conflicts between the bases to `errors`.
ClassDefinition inherit(const DeclaredClass& declared, const DeclaredClasses& all,
                        std::set<const Declaration*>& inherited, std::vector<Problem>& errors);

/// Appends each tag of `more` that is not in `tags` yet.
void add_tags(std::vector<std::string>& tags, const std::vector<std::string>& more);

}  // namespace argosy::detail
