/// @file
/// The exception that Argosy throws.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/compiler.hpp>

#include <stdexcept>

namespace argosy {

/// The exception for a request that Argosy cannot meet, such as reading a missing key or a value of another type.
///
/// If nothing catches it, the step fails with `what()` as the message. The option `.should_fail()` does not accept such
/// a failure, because it is a mistake in the test and not the known failure.
/// @ingroup contexts
class ARGOSY_DETAIL_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
