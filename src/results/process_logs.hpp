// Knows the logs of one process's child processes, and decides which failures get which logs.
//
// With --artifacts, a child process writes its log straight into that folder. A failure attaches the log by naming the
// file, so a log is stored once however many failures it has, it is complete up to the end of its process, and it
// survives a crash. A log that no failure has attached is removed when its scope ends.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "results/process_end.hpp"

namespace argosy::detail {

/// Returns true if `inner` is the scope `outer`, or lies inside it. Both must belong to the same process.
bool is_within(const ScopeName& inner, const ScopeName& outer);

/// Returns the scopes of a lost process that have failed: the one that is to blame for `end.crash`, and those that
/// already had a failure. If nobody knows which of several steps has crashed, the run has failed.
std::vector<UnfinishedScope> failed_scopes(ProcessEnd end);

/// Not thread-safe.
class ProcessLogs {
 public:
  void add(const LogNoted& note);

  [[nodiscard]] bool empty() const { return entries_.empty(); }
  /// Returns the logs that a failure of this scope attaches. A failure of the run gets all logs, because its
  /// cause may lie anywhere. A test gets each log only once in an attempt.
  [[nodiscard]] std::vector<ProcessLog> to_attach(const ScopeName& failed) const;
  /// Returns the logs that belong to the scope itself.
  [[nodiscard]] std::vector<ProcessLog> owned_by(ScopeKey scope) const;
  /// Returns true if the log with this path is open, and no failure has attached it.
  [[nodiscard]] bool is_unused(const std::string& path) const;
  /// Returns the paths of all such logs.
  [[nodiscard]] std::vector<std::string> unused_paths() const;

 private:
  struct Entry {
    ProcessLog log;
    ScopeKey key = 0;
    OwnedSubject subject{};
    bool is_test = false;
    std::set<ScopeKey> attached_to{};
  };

  std::vector<Entry> entries_;
};

}  // namespace argosy::detail
