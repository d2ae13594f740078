// Hands out one class's arguments to workers, and takes them back from those that die. It knows no processes.
#pragma once

#include <deque>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "fork/messages.hpp"
#include "run/aftermath.hpp"

namespace argosy::detail {

/// One class in one worker, from its construction to its end.
struct Visit {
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
  ClassDispatch(RunState& run, ClassAccount& class_account) : account(class_account), run_(&run) {}

  ClassAccount& account;

  [[nodiscard]] bool wants_a_worker() const;
  [[nodiscard]] bool is_open() const { return visits_ > 0; }
  /// Whether it has nothing to hand out, and no worker.
  [[nodiscard]] bool is_done() const { return visits_ == 0 && !has_work_left(); }

  void begin(Visit& visit);
  void take_names(const Visit& visit, Supplied supplied);
  Errands next_errands(Visit& visit, bool stopped);
  void take_result(const TestFinished& result);
  /// What the visit has left undone is handed out again.
  void take_back(Visit& visit);
  /// Skips all that no worker has been given.
  void block(const Blockage& cause);
  void end(Visit& visit);

  /// A step of the visit has been blamed.
  void note_culprit(const Visit& visit, const Standing& standing, Step step, const Blockage& cause);
  /// The worker died with these running. Their arguments are run again, one step at a time. If that finds no culprit,
  /// `failure` becomes the run's.
  void note_suspects(const std::vector<Casualty>& suspects, Failure failure, OutputText output);

  /// With a cause for what is left, where the run has stopped.
  void finish(const Blockage& cause);

 private:
  [[nodiscard]] bool has_work_left() const { return account.knows_arguments() ? !pending_.empty() : !blocked_; }
  [[nodiscard]] std::size_t most_visits() const;
  [[nodiscard]] Errand errand_for(std::size_t argument);
  [[nodiscard]] std::string difference_from(std::vector<std::string> names) const;

  RunState* run_;
  std::deque<std::size_t> pending_;
  std::unordered_map<std::string_view, std::size_t> arguments_by_name_;
  std::unordered_map<std::string_view, std::size_t> tests_by_name_;
  bool blocked_ = false;
  bool spreads_ = false;
  bool has_warned_ = false;
  std::size_t visits_ = 0;
  std::size_t visits_setting_up_ = 0;
  // Visits in a row that have brought the class no further.
  std::size_t fruitless_ = 0;
  std::set<std::size_t> resumed_;
  std::set<std::size_t> suspects_;
  std::vector<std::pair<Failure, OutputText>> unexplained_;
};

}  // namespace argosy::detail
