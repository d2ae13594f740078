// The record of what one process has found out and has not yet reported.
//
// A result is published only when its test or hook has ended. Until then, its failures would be lost with the process.
// So each process writes a note for every failure immediately, and the process that the user started keeps one
// ProcessRecord for itself and one for each worker. If a process is lost, its record says what must still be reported.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "results/process_end.hpp"
#include "results/process_logs.hpp"

namespace argosy::detail {

/// Not thread-safe.
class ProcessRecord {
 public:
  void add(const ProcessNote& note);

  /// Forgets the failures of the test or hook with this id, because its result has been published.
  void mark_reported(const std::string& id);

  /// Moves the failures of a stuck step's scope into `step`. The step is reported now although its thread goes on, so
  /// what it records later is ignored, unless that cannot be forgiven.
  void take_stuck_step(UnfinishedScope& step);

  /// Describes the process as it stands, given the steps that are running in it. The result has no crash.
  [[nodiscard]] ProcessEnd describe(std::vector<UnfinishedScope> running_steps) const;

  [[nodiscard]] std::vector<Teardown> owed_teardowns() const { return {owed_.begin(), owed_.end()}; }

  [[nodiscard]] const ProcessLogs& logs() const { return logs_; }

  /// Forgets which latches the tests have asked for, because the process begins another class.
  void forget_latches() { latches_.clear(); }

 private:
  void on(const FailureRecorded& note);
  void on(const FailureReworded& note);
  void on(const StepJudged& note);
  void on(const TeardownNoted& note);
  void on(const LatchUsed& note);
  void on(const LogNoted& note) { logs_.add(note); }
  void copy_failures_to(UnfinishedScope& step) const;

  std::map<ScopeKey, UnfinishedScope> unjudged_;
  // These go by the id of the result, because each attempt of a test has a key of its own.
  std::map<std::string, UnfinishedScope> judged_;
  std::set<ScopeKey> stuck_;
  // A shared fixture that was marked dirty can be alive beside its replacement, so a teardown can be owed twice.
  std::multiset<Teardown> owed_;
  // For each latch, the tests that have asked for it.
  std::map<std::string, std::set<ScopeKey>> latches_;
  ProcessLogs logs_;
};

}  // namespace argosy::detail
