// The exception for a request that Argosy cannot meet.
#pragma once

#include <argosy/detail/compiler.hpp>

#include <stdexcept>

namespace argosy {

/// Thrown for a missing key, a value read as the wrong type and the like. Left uncaught, it fails the step.
class ARGOSY_DETAIL_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace argosy
