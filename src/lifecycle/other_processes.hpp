// The two interfaces through which the lifecycle deals with other processes. src/workers/ implements both.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plan/plan.hpp"
#include "results/outcome.hpp"
#include "schedule/scheduler.hpp"
#include "scope/observers.hpp"

namespace argosy::detail {

class ArgumentResults;
class ClassResults;
class RunState;
struct SuppliedArguments;

/// The arguments that a worker is to run next.
struct Batch {
  /// Indices into the class's arguments.
  std::vector<std::size_t> arguments;
  /// If true, only one step may run at a time, so that a crash can be traced to a single step.
  bool is_serial = false;
};

/// The parent process's answer to a request for locks.
struct LockAnswer {
  /// If this is not empty, the locks can never be granted, and the text describes the cycle of waiting scopes.
  std::string cycle;
  /// The time at which the wait began, if the request had to wait.
  std::optional<std::chrono::nanoseconds> waited_since;
  HeldMembers members{};
};

/// The parent process, as a worker sees it. The parent selects the work, keeps the results, and holds the locks of all
/// workers.
class ParentProcess : public NoteObserver, public StepObserver {
 public:
  /// Returns true if this process was started to run one death test.
  [[nodiscard]] virtual bool is_for_a_death_test() const = 0;
  /// Returns true if there are other workers, so that locks must be taken with take_locks() too.
  [[nodiscard]] virtual bool shares_locks() const = 0;

  /// Tells the parent which arguments the class has. `by_supplier` is false for a class that has no supplier.
  virtual void report_arguments(const SuppliedArguments& arguments, bool by_supplier) = 0;
  /// Tells the parent that a step of the class has failed or skipped, so that the class cannot run any argument.
  virtual void report_class_skipped(const SkipCause& cause) = 0;
  /// Tells the parent which set-up step of an argument, or of one of its nested classes, has skipped.
  virtual void report_argument_skipped(const std::string& argument, NestedIndex nested, Step hook) = 0;
  /// Waits for more arguments of the class. Returns an empty batch if this worker is done with the class.
  virtual Batch next_batch(ClassResults& results) = 0;

  /// Waits until the locks are granted or the run stops. `holder` and `enclosing` are addresses that identify the scope
  /// and the scope around it; `enclosing` is null for an argument.
  virtual LockAnswer take_locks(ThreadId thread, const void* holder, const void* enclosing, const Subject& subject,
                                const LockSet& locks) = 0;
  virtual void release_locks(const void* holder) = 0;
};

/// Runs work in other processes.
class ChildProcesses {
 public:
  virtual ~ChildProcesses() = default;

  /// Runs the classes in workers, for --forks, and returns when each test has a result. The workers stay alive for the
  /// next pass until dismiss_workers() is called.
  virtual void run_in_workers(RunState& run, std::span<ClassResults* const> classes) = 0;
  virtual void dismiss_workers() = 0;

  /// Runs a class that has `.own_process()` in a new worker. For each pool in `narrowed_pools`, the worker uses only
  /// the members that are given there. Any thread may call this.
  virtual void run_in_own_process(RunState& run, ClassResults& results, const ResourcePools& narrowed_pools) = 0;
  /// Runs one attempt of a death test in a new process, which uses the test's `members`. That is null if the test has
  /// none. Any thread may call this.
  virtual Outcome run_death_test(RunState& run, const ClassPlan& plan, const ArgumentResults& argument,
                                 std::size_t test, std::size_t attempt, const HeldMembers* members) = 0;

  /// Reports what is known of the workers' unfinished steps, because this process is about to end without waiting for
  /// them. The caller must hold the event bus.
  virtual void abandon_workers(const SkipCause& cause) = 0;
};

}  // namespace argosy::detail
