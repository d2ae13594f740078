// The messages between a parent process and its workers.
//
// A worker is a new start of the same program, connected to its parent by a socket. Because both sides are the same
// program, nothing here is stored or versioned. The parent selects the work and keeps all results; a worker only runs
// what it is given. One class goes like this:
//
//   parent                              worker
//                                <----  Ready
//   WorkerSetup                  ---->
//   Assignment                   ---->  constructs the class, and runs Prepare and the supplier
//                                <----  Supplied, or ClassSkipped if one of those steps did not pass
//   ArgumentBatch                ---->  runs these arguments
//                                <----  MoreWanted, unless the batch was the last
//   ArgumentBatch                ---->  runs these too; after an empty batch it runs Conclude
//                                <----  ClassClosed
//   Assignment, or Dismissal     ---->
//                                <----  Leaving
//
// In between, a worker sends its events, and asks for locks with LocksWanted. Since a worker can die at any moment, it
// also tells the parent immediately about each step (StepState), each failure and owed teardown (ProcessNote), and all
// that is printed (Printed). From these the parent can report what a dead worker could not. The parent may send Stop at
// any time.
//
// To add a message, add it to one of the variants below and give its number of members in members.hpp. The compiler
// then reports each place that lacks a handler for it.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "context/arguments.hpp"
#include "context/config.hpp"
#include "context/resource_pools.hpp"
#include "plan/lock_set.hpp"
#include "plan/run_options.hpp"
#include "plan/selection.hpp"
#include "platform/frames.hpp"
#include "platform/standard_streams.hpp"
#include "registry/class_excerpt.hpp"
#include "results/outcome.hpp"
#include "schedule/scheduler.hpp"
#include "scope/observers.hpp"

namespace argosy::detail {

// Messages from the parent process to a worker.

/// The parent's first message. It has all settings, because a worker reads no flag, file or variable itself.
struct WorkerSetup {
  std::size_t number = 0;
  /// A worker starts processes for its death tests, and numbers them `number + number_step`, `number + 2 * number_step`
  /// and so on. The step is larger than any ordinary worker's number, so no two processes get the same.
  std::size_t number_step = 0;
  /// The start of the run, since the epoch of Clock.
  Clock::duration start{};
  /// These are sent as a whole, so a new run option reaches the worker without any change here.
  RunFlags flags;
  ConfigValues config;
  /// True if a reporter wants step events.
  bool wants_steps = false;
  /// True if time limits are off, because the parent is under a debugger.
  bool limits_lifted = false;
  /// True if there are other workers, so that locks must be requested from the parent.
  bool shares_locks = false;
  bool is_for_a_death_test = false;
  /// It has a value if the worker will be given only this class.
  std::optional<ClassExcerpt> only_class{};
};

/// Tells the worker to open a class.
struct Assignment {
  std::string class_name;
  /// The indices of the selected tests, in start order.
  std::vector<std::size_t> tests;
  std::size_t pass = 1;
  std::uint64_t seed = 0;
  /// True if the worker is to end after this class.
  bool is_last = false;
  /// If the parent already knows the names of the class's arguments, their digest_of_names().
  std::optional<std::uint64_t> known_names{};
  /// The keyed latches that can never open in this worker, because tests that use them ran in a lost one.
  std::vector<std::string> broken_latches{};
  /// The members of pools that the parent has chosen for the class, if the worker shares locks with other workers.
  HeldMembers members{};
  /// The parent's ClassDefinition::digest_of_rows. With other rows, the indices in `tests` would mean other tests.
  std::uint64_t digest_of_rows = 0;
};

/// One argument for the worker to run.
struct AssignedArgument {
  /// The name identifies the argument, because the supplier may return a different order in each process.
  std::string name;
  /// The argument's index in the parent's list, which is where the worker looks first.
  std::size_t likely_index = 0;
  /// The tests to run. If the mask is empty, all tests of the assignment run.
  TestMask tests{};
  /// The prerequisites of a death test that are death tests too. The worker treats them as passed without running them.
  std::vector<std::size_t> taken_as_passed{};
  /// The attempts that earlier processes have made, by the index of the test.
  std::map<std::size_t, Outcome> earlier_attempts{};
  /// Marks those of `tests` that run with their bodies left out. It is empty if there are none.
  TestMask without_body{};
};

/// The answer to Supplied and to MoreWanted. For a class with no supplier, the first one follows the Assignment
/// unasked.
struct ArgumentBatch {
  std::vector<AssignedArgument> arguments;
  /// If true, only one step may run at a time, so that a crash can be traced to a single step.
  bool is_serial = false;
  /// True if the worker is to close the class after this batch, without asking for more.
  bool is_last = true;
};

/// The answer to LocksWanted. After a Stop, it only ends the wait and grants nothing.
struct LocksGranted {
  ThreadId thread = 0;
  bool waited = false;
  /// If this is not empty, the locks can never be granted, and the text describes the cycle of waiting scopes.
  std::string cycle;
  HeldMembers members{};
};

/// Tells the worker to start nothing new.
struct Stop {
  /// The signal that interrupted the run, or 0 if the run stops for another reason.
  int signal = 0;
};

/// Tells the worker to end.
struct Dismissal {};

using ToWorker = std::variant<WorkerSetup, Assignment, ArgumentBatch, LocksGranted, Stop, Dismissal>;

// Messages from a worker to the code that gave it its work: the Supervisor, or a death test.

/// Gives the names of the class's arguments, and asks for the first batch.
struct Supplied {
  /// It is left empty if `has_known_names` is true.
  std::vector<std::string> names;
  bool named_by_position = false;
  /// True if the names match Assignment::known_names.
  bool has_known_names = false;
  /// The tags of those arguments that have any, by their index in `names`.
  std::map<std::size_t, std::vector<std::string>> tags{};
};

/// Asks for the next batch of arguments.
struct MoreWanted {};

/// A step of the class has failed or skipped, so the worker cannot run any argument.
struct ClassSkipped {
  SkipCause cause;
};

/// A set-up step of an argument has skipped. The results of the argument's tests follow.
struct ArgumentSkipped {
  std::string argument;
  Step hook = Step::before_all;
  /// The class whose step it is.
  NestedIndex nested{};
};

/// The worker has finished the class.
struct ClassClosed {};

/// A step is past its time limit and does not end. The worker tears down what it can, and then exits.
struct StepStuck {
  ScopeKey scope = 0;
  std::string message;
  /// The stack of the stuck thread, and the memory map that is needed to find its function names.
  platform::Frames frames;
  std::string memory_map;
};

/// Asks for the locks of an argument or a test. The thread waits for LocksGranted.
struct LocksWanted {
  ThreadId thread = 0;
  /// Identifies the scope among the open scopes of the worker.
  std::uintptr_t holder = 0;
  /// Identifies the enclosing scope in the same way. The class is 0.
  std::uintptr_t parent = 0;
  std::string id;
  LockSet locks;
};

struct LocksReleased {
  std::uintptr_t holder = 0;
};

/// Nothing in the worker can go on until it gets another LocksGranted.
struct AllWaiting {
  /// How many LocksGranted the worker has received. If the parent has sent more, the worker is not really stalled.
  std::size_t grants = 0;
};

/// The worker has read one of the user's settings for the first time. The members are as for KeyUsage::note_read().
struct KeyRead {
  std::string key;
  bool is_given_list = false;
};

using WorkerMessage = std::variant<EventKinds, ProcessNote, Supplied, MoreWanted, ClassSkipped, ArgumentSkipped,
                                   ClassClosed, StepStuck, LocksWanted, LocksReleased, AllWaiting, KeyRead>;

// Messages from a worker that its WorkerHandle deals with alone.

/// The worker's first message. From its setup on, the worker reads its own output pipes.
struct Ready {};

/// The worker has printed something.
struct Printed {
  /// The scope that the output belongs to.
  ScopeKey scope = 0;
  platform::Stream stream = platform::Stream::output;
  std::string_view bytes;
  /// False for output that was written to a C++ stream.
  bool from_pipe = false;
};

/// The worker has received SIGINT, SIGTERM or SIGHUP, which interrupts the whole run.
struct Interrupted {
  int signal = 0;
};

/// The worker's last message. It no longer reads its output pipes.
struct Leaving {
  /// False if the worker gives up because of a stuck step.
  bool is_complete = true;
};

/// The views in a received message are valid only during the call that delivers it.
using ToParent = std::variant<Ready, StepState, Printed, Interrupted, Leaving, WorkerMessage>;

/// Returns a number that depends on the names of the arguments, and not on their order.
std::uint64_t digest_of_names(const std::vector<SuppliedArgument>& arguments);

/// Returns the flags for a worker of a run that has the flags `flags`. It resets those that only the parent acts on.
RunFlags flags_for_worker(RunFlags flags);

}  // namespace argosy::detail
