// What a runner and its workers say to each other. Both are the same program, so none of this is stored or versioned.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "context/config.hpp"
#include "lifecycle/class_results.hpp"
#include "plan/lock_set.hpp"
#include "plan/run_options.hpp"
#include "scope/activity.hpp"

namespace argosy::detail {

// Each type lists its members once, for writing and for reading.

/// The runner's first message. A worker reads no flag, file or variable of its own.
struct WorkerSetup {
  std::size_t number = 0;
  /// The numbers of its own workers are its number plus multiples of this.
  std::size_t number_step = 0;
  Clock::duration start{};
  RunOptions options;
  ConfigValues config;
  bool wants_steps = false;
  bool limits_lifted = false;
  bool shares_locks = false;
  bool meant_to_die = false;

  static void describe(auto& form, auto& self) {
    auto& run = self.options;
    form(self.number, self.number_step, self.start, self.config.values, self.config.variables, self.wants_steps,
         self.limits_lifted, self.shares_locks, self.meant_to_die);
    form(run.jobs, run.max_threads, run.argument_parallelism, run.test_parallelism, run.fork_per_argument, run.timeout,
         run.timeout_grace, run.fail_fast, run.run_disabled, run.retries, run.fixture_cache, run.capture, run.jitter);
  }
};

/// Open this class.
struct Assignment {
  std::string class_name;
  /// The selected ones, in their order.
  std::vector<std::size_t> tests;
  std::size_t pass = 1;
  std::uint64_t seed = 0;
  /// The worker ends after this class.
  bool is_last = false;

  static void describe(auto& form, auto& self) {
    form(self.class_name, self.tests, self.pass, self.seed, self.is_last);
  }
};

/// One argument to run. It goes by its name, since another process's supplier may have another order.
struct AssignedArgument {
  std::string argument;
  /// Empty for all that the assignment has.
  TestMask tests;
  std::vector<std::size_t> taken_as_passed;
  std::map<std::size_t, Attempts> earlier;

  static void describe(auto& form, auto& self) { form(self.argument, self.tests, self.taken_as_passed, self.earlier); }
};

/// The answer to Supplied and to MoreWanted. For a class with no supplier, the first follows the Assignment unasked.
struct ArgumentBatch {
  std::vector<AssignedArgument> list;
  bool serial = false;
  /// The worker closes the class after these.
  bool are_last = true;

  static void describe(auto& form, auto& self) { form(self.list, self.serial, self.are_last); }
};

/// The answer to LocksWanted. After a Stop it grants nothing.
struct LocksGranted {
  ThreadId thread = 0;
  bool waited = false;
  std::string cycle;

  static void describe(auto& form, auto& self) { form(self.thread, self.waited, self.cycle); }
};

/// From the runner, start nothing new. From a worker, it has been interrupted.
struct Stop {
  int signal = 0;

  static void describe(auto& form, auto& self) { form(self.signal); }
};

struct Dismissal {};

using ToWorker = std::variant<WorkerSetup, Assignment, ArgumentBatch, LocksGranted, Stop, Dismissal>;

/// A worker's first message. It reads its own pipes from its setup on.
struct Ready {};

/// The names of the class's arguments. It asks for errands too.
struct Supplied {
  std::vector<std::string> names;
  bool named_by_position = false;

  static void describe(auto& form, auto& self) { form(self.names, self.named_by_position); }
};

struct MoreWanted {};

struct ClassBlocked {
  SkipCause cause;

  static void describe(auto& form, auto& self) { form(self.cause.reason, self.cause.by); }
};

struct ClassClosed {};

struct StepBegan {
  ScopeKey scope = 0;
  Subject subject;
  bool is_test = false;
  Step step = Step::test;
  std::size_t attempt = 1;
  Timing timing;
  std::chrono::nanoseconds limit{};
  /// Since the clock's epoch, which all processes share.
  Clock::duration sent{};

  static void describe(auto& form, auto& self) {
    form(self.scope, self.subject, self.is_test, self.step, self.attempt, self.timing.start, self.timing.thread,
         self.limit, self.sent);
  }
};

struct StepEnd {
  ScopeKey scope = 0;
  std::span<const Failure> failures;

  static void describe(auto& form, auto& self) { form(self.scope, self.failures); }
};

/// A `.should_die` test enters or leaves its body.
struct InsideBody {
  bool is_inside = false;

  static void describe(auto& form, auto& self) { form(self.is_inside); }
};

struct FailureRecorded {
  ScopeKey scope = 0;
  Failure failure;

  static void describe(auto& form, auto& self) { form(self.scope, self.failure); }
};

struct Printed {
  ScopeKey scope = 0;
  platform::Stream stream = platform::Stream::output;
  std::string_view bytes;
  bool from_pipe = false;

  static void describe(auto& form, auto& self) { form(self.scope, self.stream, self.bytes, self.from_pipe); }
};

struct DebtNoted {
  std::string hook;
  bool owed = false;

  static void describe(auto& form, auto& self) { form(self.hook, self.owed); }
};

/// A step will not end. The worker tears down what it can, and exits.
struct StepStuck {
  ScopeKey scope = 0;
  std::string message;
  platform::Frames frames;
  std::string memory_map;

  static void describe(auto& form, auto& self) {
    form(self.scope, self.message, self.frames.count, self.memory_map);
    for (auto& address : self.frames.addresses) form(address);
  }
};

struct LocksWanted {
  ThreadId thread = 0;
  std::uintptr_t holder = 0;
  /// 0 for the class.
  std::uintptr_t parent = 0;
  std::string id;
  LockSet locks;

  static void describe(auto& form, auto& self) {
    form(self.thread, self.holder, self.parent, self.id, self.locks.locks, self.locks.isolated,
         self.locks.excludes_holders);
  }
};

struct LocksReleased {
  std::uintptr_t holder = 0;

  static void describe(auto& form, auto& self) { form(self.holder); }
};

/// Nothing in the worker can go on without a grant, and it has had so many.
struct AllWaiting {
  std::size_t grants = 0;

  static void describe(auto& form, auto& self) { form(self.grants); }
};

/// A worker's last message. It no longer reads its pipes.
struct Leaving {
  /// False after a stuck step.
  bool is_complete = true;

  static void describe(auto& form, auto& self) { form(self.is_complete); }
};

/// Its views last as long as the call that hands it over.
using ToParent =
    std::variant<Ready, EventKinds, Supplied, MoreWanted, ClassBlocked, ClassClosed, StepBegan, StepEnd, InsideBody,
                 FailureRecorded, Printed, DebtNoted, StepStuck, LocksWanted, LocksReleased, AllWaiting, Stop, Leaving>;

}  // namespace argosy::detail
