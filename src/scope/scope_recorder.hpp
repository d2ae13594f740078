// Where failures and skips go: each open scope has a recorder, and each thread knows which one is its own.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <atomic>
#include <optional>
#include <string>
#include <vector>

#include "events/events.hpp"
#include "scope/activity.hpp"
#include "scope/kept_output.hpp"

namespace argosy::detail {

struct Owner;

struct Findings {
  std::vector<Failure> failures;
  std::optional<std::string> skip;

  [[nodiscard]] Status status() const {
    return !failures.empty() ? Status::failed : skip ? Status::skipped : Status::passed;
  }
};

class ScopeRecorder {
 public:
  /// Later failures between two calls of take() are only counted.
  static constexpr std::size_t max_failures = 100;

  /// `subject` must outlive the recorder.
  explicit ScopeRecorder(const Subject& subject) : subject_(&subject) {}
  ScopeRecorder(const ScopeRecorder&) = delete;
  ScopeRecorder& operator=(const ScopeRecorder&) = delete;
  ~ScopeRecorder();

  Activity activity;

  [[nodiscard]] ScopeKey key() const { return key_of(output_); }
  /// That of the recorder which has this output.
  static ScopeKey key_of(const KeptOutput& output) { return reinterpret_cast<ScopeKey>(&output); }

  /// At the end of a step that has a limit. False where it has been written off.
  bool stop_the_clock();
  /// At the end of each step, with what a test's has failed with in the end. It keeps those in case of a crash.
  void settle(std::span<const Failure> failures);

  /// Whether take() would give anything. Costs no lock.
  [[nodiscard]] bool has_findings() const { return has_findings_.load(std::memory_order_acquire); }
  Findings take();
  /// Adds a failure that a child has left, which one of this scope's steps forked.
  void hear_forked_children();
  /// Stops it running. From here on, what bound functions report goes to the run, so one more take() gives the rest.
  void close();
  [[nodiscard]] bool has_output() const { return !output_.empty(); }
  /// What the scope has printed since the last call. Whole once it has stopped running.
  OutputText take_output();

  /// Between these, the scope counts as running on this thread.
  void start_running();
  void stop_running();

  /// Makes this the recorder for failures that belong to no scope, until it is closed.
  void serve_the_run();

 private:
  friend struct ActiveScopes;

  void stop_running_locked();

  const Subject* subject_;
  KeptOutput output_;
  std::atomic<bool> has_findings_ = false;
  // The rest is guarded by the one mutex of all recorders.
  Findings findings_;
  // Copies, for a crash: of what take() gave in this step, and of what the earlier steps ended with.
  std::vector<Failure> taken_;
  std::vector<Failure> settled_;
  std::size_t omitted_ = 0;
  Owner* owner_ = nullptr;
  bool is_running_ = false;
  bool closed_ = false;
};

/// Goes to the scope that this thread is bound to or runs, else to the only running one, else to the run.
void record_failure(Failure failure);
/// False where the thread belongs to no open scope: a skip is never guessed onto a test.
bool record_skip(std::string_view reason);
/// How many failures this thread has recorded, apart from those on behalf of the run.
std::size_t failures_recorded_here();

/// Calls `work` with its failures going to the run.
void on_behalf_of_the_run(FunctionRef<void()> work);

/// Null where this thread belongs to no open test.
TestContext* current_test();

/// Whether something on this thread's stack will catch the end of a step.
bool thread_has_owner();

}  // namespace argosy::detail
