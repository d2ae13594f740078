// Routes a failure or a skip from the calling thread to the scope that owns it. Any thread may call these functions.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "results/notes.hpp"

namespace argosy {
class TestContext;
}

namespace argosy::detail {

/// What reword_failure() needs to find a failure again.
struct RecordedFailure {
  /// The scope that keeps the failure, or 0 if none does.
  ScopeKey scope = 0;
  Location where;
  std::string message;
};

/// Records the failure for the scope that the calling thread works for. If that scope has ended, the run gets the
/// failure. If the thread has no scope, the only running scope gets it, or else the run. In those cases the failure is
/// unforgivable.
RecordedFailure record_failure(Failure failure);

/// Replaces `old_start`, with which the message of the failure began, by `new_start`. The calling thread must have
/// recorded the failure. The message stays as it is if the failure's step has ended in the meantime.
void reword_failure(const RecordedFailure& failure, std::string_view old_start, std::string_view new_start);

/// Returns false outside a run, where a failure is printed immediately and so cannot be reworded.
bool can_reword_failures();

/// Writes a note for a failure that the calling thread's step will add to its outcome later.
void announce_failure(const Failure& failure);

/// Records a skip for the scope that the calling thread works for. Returns false if there is none, because the owner of
/// a skip is never guessed.
bool record_skip(std::string_view reason);

/// Returns how many failures the calling thread has recorded, apart from those in destructors of shared fixtures.
std::size_t failures_recorded_on_this_thread();

/// Returns the context of the test that the calling thread works for, or null.
TestContext* current_test();

/// Returns the subject of the scope that the calling thread works for, if there is one.
std::optional<OwnedSubject> current_subject();

/// Returns true if a caller on this thread's stack will catch the exception that ends a step.
bool thread_catches_step_end();

}  // namespace argosy::detail
