// The interfaces through which the scopes tell the rest of the run what happens in them, as it happens.
#pragma once

#include <optional>
#include <string_view>

#include "platform/standard_streams.hpp"
#include "results/process_end.hpp"
#include "scope/activity.hpp"

namespace argosy::detail {

/// Receives the notes for the process's record. It may be called on any thread. For every note except TeardownNoted and
/// LogNoted the caller holds the scopes' mutex, so the observer must not use the event bus for those.
class NoteObserver {
 public:
  virtual ~NoteObserver() = default;
  virtual void on_note(const ProcessNote& note) = 0;
};

/// The state of one scope's step. The times count from the epoch of Clock, which all processes share.
struct StepState {
  ScopeName scope;
  /// A hook's scope is idle once the hook has ended. A test counts as running between its steps too.
  UnfinishedScope::State state = UnfinishedScope::State::idle;
  Step step = Step::test;
  std::size_t attempt = 1;
  Timing timing;
  std::chrono::nanoseconds limit{};
  /// It has a value while the step's time is being measured.
  std::optional<Clock::duration> deadline;
  /// When this state began to hold.
  Clock::duration since{};
  /// True inside the body of a test, unless that is making a shared fixture. Only there can a crash be expected.
  bool in_body = false;
  /// If the step is the destructor of a shared fixture, describes that fixture.
  std::string_view fixture;

  /// Returns the step as the scope of a lost process, without failures and output.
  [[nodiscard]] UnfinishedScope unfinished() const;
};

/// Follows the steps and their output. Only a worker has one, because its parent process cannot look at its scopes
/// after a crash.
class StepObserver {
 public:
  virtual ~StepObserver() = default;
  virtual void on_step(const StepState& state) = 0;
  /// `from_pipe` is false for output that was written to a C++ stream.
  virtual void on_output(ScopeKey scope, platform::Stream stream, std::string_view bytes, bool from_pipe) = 0;
};

/// Sets the observers of this process. Either may be null. No step may be running.
void set_observers(NoteObserver* notes, StepObserver* steps);

/// Notes that this process has begun to owe a teardown, or has finished running it.
void note_teardown(const Teardown& teardown, bool is_owed);

/// Notes that the calling thread's test has asked for a latch. It does nothing outside a test.
void note_latch(std::string_view name);

}  // namespace argosy::detail
