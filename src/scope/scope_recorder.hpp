// Collects the failures, the skip and the output of one open scope, from whichever threads work for that scope.
#pragma once

#include <atomic>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "results/outcome.hpp"
#include "scope/activity.hpp"
#include "scope/kept_output.hpp"
#include "scope/observers.hpp"

namespace argosy::detail {

struct ScopeHandle;

/// Only the thread that runs the scope's steps may call the members, except where a member says otherwise.
class ScopeRecorder {
 public:
  enum class Role : unsigned char {
    /// The recorder belongs to the run, a class, an argument or a test.
    lifecycle,
    /// It belongs to the destructor of a shared fixture, and passes its failures and its output on to the run.
    fixture_destructor,
    /// It belongs to a user's reporter. It never counts as running, and it passes its output on to the run.
    reporter
  };

  /// `subject` must outlive the recorder.
  explicit ScopeRecorder(const Subject& subject);
  /// Makes a recorder for work that is done for the run. `description` names that work, and must outlive the recorder.
  ScopeRecorder(Role role, std::string_view description);
  ScopeRecorder(const ScopeRecorder&) = delete;
  ScopeRecorder& operator=(const ScopeRecorder&) = delete;
  ~ScopeRecorder();

  Activity activity;

  [[nodiscard]] ScopeKey key() const { return output_.scope; }
  [[nodiscard]] Role role() const { return role_; }
  [[nodiscard]] ScopeName name() const { return {key(), *subject_, activity.test != nullptr || subject_->test}; }

  /// Makes this the recorder of the run until it is closed. It then gets the failures that belong to no other scope.
  void become_the_runs_recorder();

  /// Between these two calls the scope counts as running, and the calling thread works for it.
  void start_running();
  void stop_running();
  /// Any thread may call this, and so may a signal handler.
  [[nodiscard]] bool is_running() const { return is_running_.load(std::memory_order_relaxed); }

  /// Starts the timer of a step. The scope must be running.
  void begin_step(Step step);
  /// Stops the timer. If the step has been reported as stuck in the meantime, this blocks forever.
  void end_step();
  /// Says whether the body of a test is running, and tells the parent process.
  void set_in_body(bool is_inside);

  /// Returns true if take() would return a failure or a skip. It takes no lock.
  [[nodiscard]] bool has_failure_or_skip() const { return has_failure_or_skip_.load(std::memory_order_acquire); }
  /// Returns the failures and the skip that were recorded since the last call.
  Outcome take();
  /// Returns the address under which a child that is forked now leaves its failure. Each hook has its own, so that a
  /// later hook of the same scope does not get the failure. Any thread may call this.
  [[nodiscard]] std::uint64_t fork_address() const {
    return (key() * step_count) + (activity.test != nullptr ? 0 : static_cast<std::uint64_t>(activity.step.load()));
  }
  /// Records a failure that a child process has left, if one of this scope's steps forked that child.
  void collect_from_forked_children();
  /// Returns true if a shared fixture has broken while this scope was making it.
  [[nodiscard]] bool fixture_failed() const { return fixture_failed_; }

  /// Writes a note for a failure that the caller adds to the step's outcome itself, such as a time-out.
  void announce(Failure failure);
  /// Writes the note that a step has ended with these failures.
  void note_judged(Step step, std::span<const Failure> failures);

  [[nodiscard]] bool has_output() const { return !output_.empty(); }
  /// Returns what the scope has printed since the last call. The text is complete once the scope has stopped running.
  OutputText take_output();

  /// Ends the scope. From now on, what its bound functions record goes to the run, so one more take() gets the rest.
  void close();

  // Any thread may call the members below, and must hold the scopes' mutex.

  /// Returns the key of the scope that keeps the failure, or 0 if the failure is only counted.
  ScopeKey add(Failure failure);
  /// Changes the message of a failure, unless take() has already returned that failure.
  void reword(const FailureReworded& change);
  void add_skip(std::string reason);
  /// Returns the handle for functions that are bound to this scope.
  ScopeHandle* handle();
  /// Call these around the making of a shared fixture.
  void begin_making_fixture();
  void end_making_fixture(bool has_failed);
  [[nodiscard]] StepState state() const;
  /// Sends state() to the step observer, if there is one.
  void publish_state() const;

 private:
  friend struct ActiveScopes;

  void stop_running_locked();
  void write_note(Failure& failure);

  const Subject* subject_;
  Role role_ = Role::lifecycle;
  std::string_view description_;
  KeptOutput output_;
  std::atomic<bool> is_running_ = false;
  std::atomic<bool> has_failure_or_skip_ = false;
  // True if the process's record has failures of this scope that no StepJudged note has replaced yet.
  std::atomic<bool> has_unjudged_ = false;
  std::atomic<bool> fixture_failed_ = false;
  std::atomic<int> fixtures_being_made_ = 0;

  // The scopes' mutex guards the rest.
  std::vector<Failure> failures_;
  std::size_t omitted_failures_ = 0;
  std::optional<std::string> skip_reason_;
  ScopeHandle* handle_ = nullptr;
  bool is_closed_ = false;
};

}  // namespace argosy::detail
