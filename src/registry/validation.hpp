// Finds the definition errors that cannot be seen in a single declaration, such as duplicate ids and circular
// dependencies.
#pragma once

#include "registry/definitions.hpp"

namespace argosy::detail {

/// Fills in the prerequisites of each test and the limits of the run, and appends to `definitions.errors`. The classes
/// must already be sorted by name.
void validate(Definitions& definitions);

}  // namespace argosy::detail
