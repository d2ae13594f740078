#include "registry/class_excerpt.hpp"

#include <algorithm>

namespace argosy::detail {

ClassExcerpt excerpt_of(const Definitions& definitions, const ClassDefinition& definition) {
  ClassExcerpt excerpt{definition.name, definition.declarations, {}};
  excerpt.declarations.insert(definitions.interceptor_declarations.begin(), definitions.interceptor_declarations.end());
  if (!definition.hooks(MemberKind::lock_provider).empty()) excerpt.limits = definitions.limits;
  return excerpt;
}

std::optional<Definitions> define_excerpt(const ClassExcerpt& excerpt) {
  const std::vector<Declaration> declarations =
      collect_declarations([&](std::size_t position) { return excerpt.declarations.contains(position); });
  DeclarationLines found;
  for (const Declaration& declaration : declarations) found.emplace(declaration.position, declaration.where.line);
  if (found != excerpt.declarations) return std::nullopt;

  Definitions definitions = resolve_definitions(declarations);
  // A base class can be a test class of its own.
  std::erase_if(definitions.classes, [&](const ClassDefinition& other) { return other.name != excerpt.class_name; });
  if (definitions.classes.size() != 1 || !definitions.errors.empty()) return std::nullopt;
  definitions.limits.insert(excerpt.limits.begin(), excerpt.limits.end());
  return definitions;
}

}  // namespace argosy::detail
