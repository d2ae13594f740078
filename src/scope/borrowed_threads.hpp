// Lets a thread that is in the middle of one scope's step do work for something else: for a shared fixture, or for a
// user's reporter. Without this, the test that happens to be running would be blamed for that work.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "scope/scope_recorder.hpp"

namespace argosy::detail {

/// While this object lives, the calling thread is making a shared fixture. Failures still go to the thread's scope. A
/// function that is bound in the meantime belongs to the fixture, so its later failures go to the run.
class FixtureMaking {
 public:
  explicit FixtureMaking(const std::string& fixture);
  FixtureMaking(const FixtureMaking&) = delete;
  FixtureMaking& operator=(const FixtureMaking&) = delete;
  ~FixtureMaking();

  /// Returns true if a check has failed on this thread, or in a function that was bound to the fixture.
  [[nodiscard]] bool has_failed() const;
  /// Returns the time limit of the step that makes the fixture, which may be 0. Returns no value if the thread has no
  /// scope.
  [[nodiscard]] std::optional<std::chrono::nanoseconds> limit() const { return limit_; }

 private:
  // It is null if the thread has no scope.
  ScopeHandle* handle_ = nullptr;
  ScopeHandle* outer_binding_;
  std::size_t failures_before_;
  int exceptions_before_;
  std::optional<std::chrono::nanoseconds> limit_;
};

/// Calls `destroy`, which must not throw, as a step of the run with the time limit `limit`. The calling thread's own
/// step is paused in the meantime, so it is not blamed for the destructor's checks, its crash or its time. If `limit`
/// has no value, the limit of the paused step applies.
void destroy_fixture_for_the_run(const std::string& fixture, std::optional<std::chrono::nanoseconds> limit,
                                 FunctionRef<void()> destroy);

/// Calls `wait`, which waits for another thread to destroy a shared fixture. That time does not count against the limit
/// of the calling thread's step, unless the wait is so long that the step is reported as stuck.
void wait_for_fixture_destructor(FunctionRef<void()> wait);

/// The scope of a user's reporter.
class ReporterScope {
 public:
  explicit ReporterScope(std::string description);
  ReporterScope(const ReporterScope&) = delete;
  ReporterScope& operator=(const ReporterScope&) = delete;
  ~ReporterScope() = default;

  /// Calls `work`, which must not throw, with the calling thread bound to this scope.
  void call(FunctionRef<void()> work);
  [[nodiscard]] bool has_failures() const { return recorder_.has_failure_or_skip(); }
  /// Returns the failures that were recorded since the last call.
  std::vector<Failure> take_failures() { return has_failures() ? recorder_.take().failures : std::vector<Failure>(); }

 private:
  std::string description_;
  ScopeRecorder recorder_;
  ScopeHandle* handle_ = nullptr;
};

}  // namespace argosy::detail
