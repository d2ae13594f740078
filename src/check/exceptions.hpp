// Describes and records the exception that is being handled. All of these run inside a catch block.
#pragma once

#include <string>

#include "events/events.hpp"

namespace argosy::detail {

/// Its type and message, and a line for each nested cause.
std::string describe_current_exception();

/// Records it as a failure at `where`, with the place of the last check. The end of a step is on record already.
void record_current_exception(const Location& where = {});

}  // namespace argosy::detail
