// Connects a context with the test or the hook that its attachments, measurements and process logs belong to.
#pragma once

#include <argosy/context.hpp>

#include "scope/evidence_store.hpp"

namespace argosy::detail {

/// Returns the owner of what is added through `context` now. The scope of the context must be open.
EvidenceOwner evidence_owner_of(const Context& context);

}  // namespace argosy::detail
