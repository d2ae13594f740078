// Describes and records the exception that is being handled. Call these functions only inside a catch block.
#pragma once

#include <string>

#include "events/events.hpp"

namespace argosy::detail {

/// Returns the exception's type and message, and a line for each nested cause.
std::string describe_current_exception();

/// Records the exception as a failure at `where`, and adds the place of the last check. A StepEnded is ignored, because
/// its failure is already on record.
void record_current_exception(const Location& where = {});

}  // namespace argosy::detail
