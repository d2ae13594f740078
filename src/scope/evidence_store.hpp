// Saves the attachments of this process, publishes its measurements, and attaches process logs to failures.
// results/process_logs.hpp explains how a log becomes an attachment.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "events/event_bus.hpp"
#include "results/process_logs.hpp"
#include "scope/scope_recorder.hpp"

namespace argosy::detail {

/// The test or the hook that an attachment or a measurement belongs to. It borrows the names of its scope.
struct EvidenceOwner {
  ScopeName scope;
  /// Step::test if the scope is a test, and otherwise the hook.
  Step step;
  std::size_t attempt;

  EvidenceOwner(const ScopeName& name, Step running_step, std::size_t attempt_number)
      : scope(name), step(name.is_test ? Step::test : running_step), attempt(attempt_number) {}
  /// Between two hooks, the owner is the next teardown, as it is for a failure. Any thread may call this.
  explicit EvidenceOwner(const ScopeRecorder& recorder);
  explicit EvidenceOwner(const UnfinishedScope& lost)
      : EvidenceOwner({lost.key, lost.subject.view(), lost.is_test}, lost.step, lost.attempt) {}

  [[nodiscard]] std::string id() const { return result_id(scope.subject, scope.is_test, step); }
};

/// All members are thread-safe, except open(). The caller must not hold the scopes' mutex.
class EvidenceStore {
 public:
  /// The object is never destroyed, because a crash is reported while other threads go on.
  static EvidenceStore& get();

  /// Begins a run. `folder` is the absolute path from --artifacts, or is empty. `bus` must outlive all scopes.
  void open(std::string folder, EventBus& bus);

  /// These three do the work of the members of Context that have the same names, and throw the same errors.
  void attach(const EvidenceOwner& owner, std::string_view name, std::string_view text);
  void attach_file(const EvidenceOwner& owner, std::string_view name, const std::string& path);
  void record(const EvidenceOwner& owner, std::string_view name, double number, std::string_view unit);

  /// Creates the log of a program that the owner's scope is about to start. Returns no value if there is no folder for
  /// it. If the log cannot be created, this publishes a warning and returns no value.
  std::optional<ProcessLog> open_log(const EvidenceOwner& owner, std::string_view program);
  /// Passes the log of a program that has failed to the step that the calling thread runs, or else to `starter`.
  void keep_log_until_step_ends(ProcessLog log, const ScopeName& starter);
  /// Forgets the log, and removes its file unless a failure has attached it.
  void close_log(const ProcessLog& log);

  /// Returns false if the next three members would do nothing. It is cheap enough for every step of every test.
  [[nodiscard]] static bool has_logs() { return has_logs_.load(std::memory_order_relaxed); }
  /// Attaches the logs of the failed scope, and of the scopes around it.
  void attach_logs(const EvidenceOwner& failed);
  /// These close the logs that end with a scope's step, and all logs of a scope.
  void end_step(ScopeKey scope);
  void end_scope(ScopeKey scope);

  /// Attaches the logs of a lost process to its failed scopes, and removes those that no failure has attached. Call it
  /// before the results of those scopes are published. It uses only `logs`, so a crashed thread cannot block it.
  void finish_lost_process(ProcessLogs logs, const ProcessEnd& end);

  /// Returns true if a worker has sent the warning that there is no folder. The warning is then published here, unless
  /// it has been before.
  bool take_warning_of_worker(const Warning& warning);
  /// These take over what the process of a death test has sent. The calling thread must be running that death test,
  /// which becomes the owner. Measurements of the set-up, which that process has only repeated, are dropped.
  void adopt(Attached attached);
  void adopt(Measured measured);
  void adopt(LogNoted note);

 private:
  // Returns false, and warns once, if there is no folder.
  bool has_folder_or_warn();
  void publish_file(const EvidenceOwner& owner, std::string_view name, const std::string& path, std::size_t size);
  void note_locked(const LogNoted& note);
  void close_locked(const ProcessLog& log);

  static inline std::atomic<bool> has_logs_ = false;

  std::string folder_;
  EventBus* bus_ = nullptr;
  std::atomic<bool> has_warned_ = false;
  // It guards `logs_`. In the order of the mutexes, it comes between the event bus and the scopes.
  std::mutex mutex_;
  ProcessLogs logs_;
};

}  // namespace argosy::detail
