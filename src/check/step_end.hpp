// Implements how REQUIRE, FAIL and SKIP leave a step.
#pragma once

#include <string>

#include "scope/recording.hpp"

namespace argosy::detail {

/// The exception that ends a step. It is not a std::exception, so the user's handlers for those let it pass. The
/// failure or the skip is recorded before it is thrown, so a `catch (...)` that swallows it cannot hide anything.
struct StepEnded {
  bool skipped = false;
  /// The reason for the skip, or the place and the message of the failure.
  std::string cause;
};

/// Records the failure of a check, together with the calling thread's INFO lines.
RecordedFailure fail_at(Location where, std::string_view message);

/// Gives a failure that fail_at() has recorded with the message `before` the message `after`. Its INFO lines stay.
void reword_check(const RecordedFailure& failure, std::string_view before, std::string_view after);

/// Returns the place and the beginning of the message of the calling thread's latest failed check.
std::string latest_failure_here();

/// Installs Argosy's terminate handler, which calls the previous handler in turn.
void watch_terminate();

/// Throws `ended`. If nothing on the calling thread would catch it, the thread is ended instead.
[[noreturn]] void end_step_with(StepEnded ended);

}  // namespace argosy::detail
