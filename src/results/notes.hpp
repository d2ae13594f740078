// The notes with which a process keeps its ProcessRecord up to date. A process writes a note at the moment when
// something happens, so the record is complete even if the process dies in the next instruction.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "events/events.hpp"

namespace argosy::detail {

/// Identifies a scope within its process. Keys are never reused, and each attempt of a test has its own. 0 is no scope.
using ScopeKey = std::uint64_t;

/// Identifies the scope that a note is about.
struct ScopeName {
  ScopeKey key = 0;
  Subject subject;
  /// A TEST_CASE has the same subject as its class, so the subject alone does not tell whether the scope is a test.
  bool is_test = false;
};

/// A failure has just happened. An interceptor or `.should_fail()` may still forgive it.
struct FailureRecorded {
  ScopeName scope;
  Failure failure;
  /// True if a shared fixture has broken while this scope was making it.
  bool fixture_failed = false;
};

/// The latest failure of the scope that has the message `before` now has the message `after`.
struct FailureReworded {
  ScopeKey scope = 0;
  std::string before;
  std::string after;

  /// Changes that failure, and returns false if it is not among `failures`.
  bool apply_to(std::vector<Failure>& failures) const {
    const auto found = std::find_if(failures.rbegin(), failures.rend(),
                                    [&](const Failure& failure) { return failure.message == before; });
    if (found == failures.rend()) return false;
    found->message = after;
    return true;
  }
};

/// A step has ended, and what could be forgiven has been. This replaces the scope's earlier FailureRecorded notes.
struct StepJudged {
  ScopeName scope;
  Step step = Step::test;
  /// The failures that the step ends with.
  std::span<const Failure> failures;
  /// Failures that other threads recorded too late for this step. The scope's next step takes them.
  std::span<const Failure> still_unjudged;
};

/// Identifies a teardown in the same way in every process.
struct Teardown {
  /// The id of the hook, or "(run)".
  std::string hook;
  Step step = Step::engine_end;
  /// Describes the shared fixture whose destructor it is. It is empty for a hook.
  std::string fixture{};

  /// Returns the words for it in a message.
  [[nodiscard]] std::string name() const {
    if (!fixture.empty()) return "the destructor of " + fixture;
    return step == Step::engine_end ? "(engine_end)" : hook;
  }

  std::strong_ordering operator<=>(const Teardown&) const = default;
};

/// The process has begun to owe a teardown, or has finished running it.
struct TeardownNoted {
  Teardown teardown;
  bool is_owed = false;
};

/// A test has asked for a keyed latch.
struct LatchUsed {
  ScopeKey scope = 0;
  std::string name;
};

/// The log of a child process, which is a file in the folder for artifacts.
struct ProcessLog {
  /// The name under which the log is attached.
  std::string name;
  std::string path;
  /// True if the process could not be started or did not succeed. Only the step that saw this may attach the log.
  bool ends_with_step = false;
};

/// Something has happened to the log of a child process.
struct LogNoted {
  enum class Change : unsigned char { opened, attached, closed };

  Change change = Change::opened;
  /// The scope that the log belongs to. For `attached`, the scope that has failed.
  ScopeName scope;
  ProcessLog log;
};

using ProcessNote = std::variant<FailureRecorded, FailureReworded, StepJudged, TeardownNoted, LatchUsed, LogNoted>;

}  // namespace argosy::detail
