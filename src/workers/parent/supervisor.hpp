// Runs classes in workers, and replaces the workers that die. One thread does it all, and runs none of the user's code.
#pragma once

#include <list>
#include <optional>
#include <span>

#include "workers/parent/class_dispatch.hpp"
#include "workers/parent/launcher.hpp"
#include "workers/parent/lock_broker.hpp"

namespace argosy::detail {

/// It must stay on the thread that made it. A worker has one class open at a time.
class Supervisor {
 public:
  Supervisor(RunState& run, Launcher& launcher, Launcher::Purpose purpose, std::size_t most_workers);
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;
  ~Supervisor();

  /// Accounts for all of them.
  void run_classes(std::span<ClassResults* const> classes);
  /// Returns once all workers have ended.
  void dismiss_workers();

 private:
  struct WorkerSlot {
    Launcher::Worker worker;
    /// Null while it has no class.
    ClassDispatch* dispatch = nullptr;
    ClassSession session{};
    /// It takes no further class.
    bool is_leaving = false;
    bool is_stopped = false;
    /// The interrupt that it has been told of.
    int signal = 0;
    bool is_waiting = false;
    std::size_t grants = 0;
    std::vector<std::string> lost_teardowns{};
  };

  // What starts where.
  void dispatch();
  bool try_to_start(ClassDispatch& waiting, std::vector<std::size_t>& in_line);
  WorkerSlot* slot_for(ClassDispatch& waiting);
  [[nodiscard]] bool may_start(const ClassDispatch& waiting) const;
  void finish_classes();
  static void dismiss(WorkerSlot& slot);

  // In supervisor_messages.cpp: what workers say, and how they end.
  void wait_and_listen();
  void pass_on_answers();
  void stop(WorkerSlot& slot);
  void end_session(WorkerSlot& slot);
  void on(WorkerSlot& slot, const EventKinds& event);
  void on(WorkerSlot& slot, Supplied& supplied);
  void on(WorkerSlot& slot, const MoreWanted& message);
  static void on(WorkerSlot& slot, const ClassBlocked& message);
  void on(WorkerSlot& slot, const ClassClosed& message);
  void on(WorkerSlot& slot, const DebtNoted& message);
  void on(WorkerSlot& slot, StepStuck& message);
  void on(WorkerSlot& slot, LocksWanted& wanted);
  void on(WorkerSlot& slot, const LocksReleased& message);
  static void on(WorkerSlot& slot, const AllWaiting& message);
  void on_ending(WorkerSlot& slot, Ending& ending);
  void blame(WorkerSlot& slot, StepSnapshot culprit, Failure::Kind kind, std::string message);
  static ResultPosition position_of(const WorkerSlot& slot, const StepSnapshot& snapshot);

  RunState* run_;
  Launcher* launcher_;
  Launcher::Purpose purpose_;
  std::size_t most_workers_;
  CrashRecorder crashes_;
  platform::Wakeup stop_wakeup_;
  std::list<WorkerSlot> slots_;
  // Those that are not finished, in their order.
  std::list<ClassDispatch> classes_;
  LockBroker locks_;
  std::size_t sessions_ = 0;
  std::size_t failed_starts_ = 0;
  // Whether anything has happened that may let a class start.
  bool has_news_ = false;
  // Set once workers cannot be brought to run a class.
  std::optional<SkipCause> halt_;
};

}  // namespace argosy::detail
