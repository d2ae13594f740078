// Hands out one class's arguments to workers, and takes them back from those that die. It knows no processes.
#pragma once

#include <deque>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "recovery/crash_recorder.hpp"
#include "workers/protocol.hpp"

namespace argosy::detail {

/// One class in one worker, from its construction to its end.
struct ClassSession {
  std::size_t serial = 0;
  /// Its worker's main thread, in reports.
  ThreadId thread = 0;
  std::chrono::nanoseconds start{};
  /// The arguments that it has been given last.
  std::vector<std::size_t> errands{};
  bool has_asked = false;
  /// Whether it runs steps that were running at an unexplained death.
  bool is_probing = false;
};

/// The caller holds the event bus.
class ClassDispatch {
 public:
  ClassDispatch(RunState& run, ClassResults& class_results) : results(class_results), run_(&run) {}

  ClassResults& results;

  [[nodiscard]] bool wants_a_worker() const;
  [[nodiscard]] bool is_open() const { return sessions_ > 0; }
  /// Whether it has nothing to hand out, and no worker.
  [[nodiscard]] bool is_done() const { return sessions_ == 0 && !has_work_left(); }

  void begin(ClassSession& session);
  void take_names(const ClassSession& session, Supplied supplied);
  ArgumentBatch next_errands(ClassSession& session, bool stopped);
  void take_result(const TestFinished& result);
  /// What the session has left undone is handed out again.
  void take_back(ClassSession& session);
  /// Skips all that no worker has been given.
  void block(const SkipCause& cause);
  void end(ClassSession& session);

  /// A step of the session has been blamed.
  void note_culprit(const ClassSession& session, const ResultPosition& position, Step step, const SkipCause& cause);
  /// The worker died with these running. Their arguments are run again, one step at a time. If that finds no culprit,
  /// `failure` becomes the run's.
  void note_suspects(const std::vector<StepSnapshot>& suspects, Failure failure, OutputText output);

  /// With a cause for what is left, where the run has stopped.
  void finish(const SkipCause& cause);

 private:
  [[nodiscard]] bool has_work_left() const { return results.knows_arguments() ? !pending_.empty() : !blocked_; }
  [[nodiscard]] std::size_t most_sessions() const;
  [[nodiscard]] AssignedArgument errand_for(std::size_t argument);
  [[nodiscard]] std::string difference_from(std::vector<std::string> names) const;

  RunState* run_;
  std::deque<std::size_t> pending_;
  std::unordered_map<std::string_view, std::size_t> arguments_by_name_;
  std::unordered_map<std::string_view, std::size_t> tests_by_name_;
  bool blocked_ = false;
  bool spreads_ = false;
  bool has_warned_ = false;
  std::size_t sessions_ = 0;
  std::size_t sessions_setting_up_ = 0;
  // Sessions in a row that have brought the class no further.
  std::size_t fruitless_ = 0;
  std::set<std::size_t> resumed_;
  std::set<std::size_t> suspects_;
  std::vector<std::pair<Failure, OutputText>> unexplained_;
};

}  // namespace argosy::detail
