// How REQUIRE, FAIL and SKIP leave a step.
#pragma once

#include <string>

#include "events/events.hpp"

namespace argosy::detail {

/// No std::exception, so that the user's handlers for those let it through.
struct StepEnded {
  bool skipped = false;
  /// The reason of the skip, or the failure's place and message.
  std::string cause;
};

/// Records a failure of a check, with this thread's INFO lines.
void fail_at(Location where, std::string message);

/// The place and the start of the message of this thread's latest failed check.
std::string latest_failure_here();

/// Puts Argosy's terminate handler in front of the present one.
void watch_terminate();

/// Throws `ended`. A thread that would not catch it is ended instead.
[[noreturn]] void end_step_with(StepEnded ended);

}  // namespace argosy::detail
