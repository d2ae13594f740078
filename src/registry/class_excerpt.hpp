// Lets a worker that will run only one class define only that class.
//
// Defining a class means evaluating its options, applying inheritance and validating the result. If each new worker did
// that for every class, a run with a worker for each class would take quadratic time. The parent process has done it
// already, so it tells the worker which registrations the class is made of.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "registry/definitions.hpp"

namespace argosy::detail {

/// The part of a program's declarations that is needed to run one class.
struct ClassExcerpt {
  std::string class_name;
  /// The declarations of the class, of its bases and of the global interceptors.
  DeclarationLines declarations;
  /// The limits that the whole program declares, with which a lock provider must agree. Is empty if there is no
  /// provider.
  std::map<std::string, std::size_t> limits;
};

ClassExcerpt excerpt_of(const Definitions& definitions, const ClassDefinition& definition);

/// Returns definitions that have only the excerpt's class. Returns nothing if this process has registered its
/// declarations in another order than the process that made the excerpt.
std::optional<Definitions> define_excerpt(const ClassExcerpt& excerpt);

}  // namespace argosy::detail
