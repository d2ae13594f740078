// Joins a class with its bases.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "registry/definitions.hpp"
#include "text/types.hpp"

namespace argosy::detail {

struct DeclaredClass {
  const Declaration* self = nullptr;
  /// In the order of their lines.
  std::vector<const Declaration*> members;
};

using DeclaredClasses = std::map<TypeKey, DeclaredClass>;

/// Adds the bases that it uses to `inherited`, and its conflicts between bases to `errors`.
ClassDefinition inherit(const DeclaredClass& declared, const DeclaredClasses& all,
                        std::set<const Declaration*>& inherited, std::vector<Problem>& errors);

/// Appends those of `more` that `tags` lacks.
void add_tags(std::vector<std::string>& tags, const std::vector<std::string>& more);

}  // namespace argosy::detail
