// Finds the definition errors that need more than one declaration to see.
#pragma once

#include "registry/definitions.hpp"

namespace argosy::detail {

/// Fills in the prerequisites and the limits, and adds to the errors. The classes must be sorted by name.
void validate(Definitions& definitions);

}  // namespace argosy::detail
