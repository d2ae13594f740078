// Keeps track of which results a class still owes. After a crash, the crash handler or the parent process reports the
// rest from here.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "lifecycle/argument_results.hpp"

namespace argosy::detail {

/// Returns the warning that a class's arguments must all stay in one `place`, such as a shard or a process.
std::string named_by_position_text(const std::string& class_name, std::string_view place);

/// Arguments are identified by their indices in `arguments`. A class may have millions of them, so an argument has an
/// ArgumentResults only from open() to close(). Every change holds the event bus.
class ClassResults {
 public:
  ClassResults(RunState& run, const ClassPlan& class_plan) : plan(class_plan), run_(&run) {}

  const ClassPlan& plan;
  /// The arguments in the order of the supplier. A parent process has only their names, and not their values.
  std::vector<SuppliedArgument> arguments;
  /// Indices into `arguments`, in start order. It has only the arguments that have a test to run.
  std::vector<std::size_t> chosen;

  /// Returns false if the class is never constructed, because all its tests are disabled or are only being listed.
  [[nodiscard]] bool has_work() const;
  [[nodiscard]] bool knows_arguments() const { return knows_arguments_; }
  [[nodiscard]] Subject subject() const { return {plan.definition->name, {}, {}}; }
  [[nodiscard]] Subject subject_of(std::size_t argument) const;

  /// Stores the supplier's arguments. A worker calls this, and lets its parent process choose among them.
  void set_arguments(SuppliedArguments supplied);
  /// Stores the supplier's arguments, and fills `chosen` with those that the selection and the shard want. It reports
  /// the tests of a selected argument that has nothing to run.
  void set_and_choose_arguments(SuppliedArguments supplied, ThreadId thread);

  /// Returns the argument's results, which stay valid until close().
  ArgumentResults& open(std::size_t argument);
  void close(std::size_t argument);
  [[nodiscard]] bool is_open(std::size_t argument) const { return open_.contains(argument); }
  /// Returns true if the argument owes no more results.
  [[nodiscard]] bool is_closed(std::size_t argument) const { return closed_[argument]; }

  /// Reports each test of the argument that has no result yet as skipped.
  void skip_argument(std::size_t argument, const SkipCause& cause, ThreadId thread);
  /// The same for the whole class. If the arguments never became known, each test is reported once, without argument.
  void skip_rest(const SkipCause& cause, ThreadId thread);
  /// Frees the arguments. The class must not owe any result.
  void finish();

 private:
  void remove_other_shards_arguments(std::vector<std::size_t>& selected);
  [[nodiscard]] bool leaves_to_default_shard(const SkipCause& cause) const;

  RunState* run_;
  bool knows_arguments_ = false;
  bool is_finished_ = false;
  std::vector<bool> closed_;
  std::map<std::size_t, ArgumentResults> open_;
};

}  // namespace argosy::detail
