// The two seams between the lifecycle and other processes. src/fork/ fills both.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plan/plan.hpp"
#include "schedule/scheduler.hpp"
#include "scope/scope_recorder.hpp"

namespace argosy::detail {

class ArgumentResults;
class ClassResults;
class RunState;
struct SkipCause;
struct Outcome;
struct SuppliedArguments;

/// Arguments to run now.
struct Batch {
  std::vector<std::size_t> arguments;
  /// One step at a time, so that a death can be laid at one door.
  bool serial = false;
};

struct LockAnswer {
  /// Where not empty, as in Task.
  std::string cycle;
  /// Set where it had to wait.
  std::optional<std::chrono::nanoseconds> waited_since;
};

/// A worker's way to its runner, which chooses, keeps the class_results, and holds the locks of all workers.
class ParentProcess {
 public:
  virtual ~ParentProcess() = default;

  /// Whether this process runs one test, which is to die.
  [[nodiscard]] virtual bool is_meant_to_die() const = 0;

  /// For such a test: only a death inside its body counts.
  virtual void note_body(bool is_inside) = 0;

  virtual void supplied(const SuppliedArguments& arguments, bool by_supplier) = 0;
  /// Opens the class_results of the batch's arguments. Empty where this worker is done with the class.
  virtual Batch next_batch(ClassResults& results) = 0;
  /// The class cannot come to its arguments.
  virtual void blocked(const SkipCause& skip_cause) = 0;

  virtual void began(ScopeKey scope, const Subject& subject, const Activity& activity) = 0;
  virtual void ended(ScopeKey scope, std::span<const Failure> failures) = 0;
  virtual void note_debt(const std::string& hook, bool owed) = 0;
  /// Waits for the locks, or for a stop of the run. `holder` and `parent` are any addresses that tell the scopes apart.
  virtual LockAnswer take_locks(ThreadId thread, const void* holder, const void* parent, const Subject& subject,
                                const LockSet& locks) = 0;
  virtual void release_locks(const void* holder) = 0;
};

/// Starts workers.
class Processes {
 public:
  virtual ~Processes() = default;

  /// For --forks: class_results for all of the classes. Workers stay for the next pass.
  virtual void run_in_workers(RunState& run, std::span<ClassResults* const> classes) = 0;
  virtual void dismiss_workers() = 0;

  /// These two are for any thread.
  virtual void run_in_own_process(RunState& run, ClassResults& results) = 0;
  /// One attempt at a `.should_die` test.
  virtual Outcome run_to_death(RunState& run, const ClassPlan& plan, const ArgumentResults& argument, std::size_t test,
                               std::size_t attempt) = 0;
};

}  // namespace argosy::detail
