// Which results a class still owes. Whoever outlives a crash can settle the rest from here.
#pragma once

#include <atomic>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "context/arguments.hpp"
#include "lifecycle/run_state.hpp"
#include "plan/plan.hpp"

namespace argosy::detail {

/// What a test has to show for the attempts that failed.
struct Attempts {
  std::size_t count = 0;
  std::vector<Failure> failures;
  OutputText output;
};

/// The results of one argument's tests, which it knows by their positions in the class. Changes hold the event bus, so
/// that a result is never on record without having been published.
class ArgumentResults {
 public:
  ArgumentResults(RunState& run, const ClassPlan& plan, SuppliedArgument& supplied);

  SuppliedArgument& argument;
  const TestLayout* layout;
  /// Set for a test that has ended, or that this process is not to run.
  std::vector<std::optional<Status>> statuses;
  /// The first failed test, where the class stops on failure.
  std::atomic<std::size_t> stopped_by = unlimited;

  /// For a worker, whose runner has done the selecting.
  void restrict_to(const TestMask& tests);

  [[nodiscard]] Subject subject() const;
  [[nodiscard]] Subject subject_of(std::size_t test) const;
  [[nodiscard]] bool is_settled() const;

  [[nodiscard]] bool has_tried(std::size_t test) const { return has_earlier_ && attempts_at(test).count > 0; }
  [[nodiscard]] Attempts attempts_at(std::size_t test) const;
  void note_attempts(std::size_t test, const Attempts& attempts);

  /// Publishes the result, unless the test has one.
  void record(std::size_t test, const TestFinished& result);
  /// A disabled test gives its own reason, and one that has failed an attempt stays failed.
  void skip(std::size_t test, const SkipCause& skip_cause, ThreadId thread);
  void skip_rest(const SkipCause& skip_cause, ThreadId thread);

  /// What keeps the test from running, apart from a stop of the run. A prerequisite with no result is no obstacle.
  [[nodiscard]] std::optional<SkipCause> obstacle_for(std::size_t test) const;

 private:
  RunState* run_;
  const ClassPlan* plan_;
  TestLayout own_layout_;
  std::map<std::size_t, Attempts> earlier_;
  std::atomic<bool> has_earlier_ = false;
};

/// Why the class's arguments stay together in one `place`.
std::string named_by_position_text(const std::string& class_name, std::string_view place);

/// It knows arguments by their places in `arguments`.
class ClassResults {
 public:
  ClassResults(RunState& run, const ClassPlan& class_plan) : plan(class_plan), run_(&run) {}

  const ClassPlan& plan;
  /// In the supplier's order. A runner of workers has only their names.
  std::vector<SuppliedArgument> arguments;
  /// Those with a test to run, in the order in which they start.
  std::vector<std::size_t> chosen;

  /// False where the class is never constructed.
  [[nodiscard]] bool has_work() const;
  [[nodiscard]] bool knows_arguments() const { return knows_arguments_; }
  [[nodiscard]] Subject subject_of(std::size_t argument) const;

  /// Takes the supplier's arguments without choosing among them, as a worker does.
  void take(SuppliedArguments supplied);
  /// Takes them, chooses, and class_results for those that have nothing to run.
  void take_and_choose(SuppliedArguments supplied, ThreadId thread);

  /// It lasts until close().
  ArgumentResults& open(std::size_t argument);
  void close(std::size_t argument);
  [[nodiscard]] bool is_closed(std::size_t argument) const { return closed_[argument]; }

  void skip_argument(std::size_t argument, const SkipCause& skip_cause, ThreadId thread);
  /// Each test that has no result, also where the arguments never became known.
  void skip_rest(const SkipCause& skip_cause, ThreadId thread);
  /// Frees what is kept for the arguments. Nothing may be owed.
  void finish();

 private:
  /// Takes the other shards' arguments out of `selected`.
  void keep_own_shard(std::vector<std::size_t>& selected);

  RunState* run_;
  bool knows_arguments_ = false;
  bool finished_ = false;
  std::vector<bool> closed_;
  std::map<std::size_t, ArgumentResults> open_;
};

}  // namespace argosy::detail
