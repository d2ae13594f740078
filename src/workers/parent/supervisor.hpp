// Runs classes in workers, and replaces the workers that die.
//
// The supervisor is a loop on one thread: it starts the classes that can start, waits until a worker sends something or
// ends, handles that, and begins again. It runs none of the user's code. supervisor.cpp decides which class goes to
// which worker, and supervisor_listening.cpp handles the workers' messages and exits.
#pragma once

#include <list>
#include <map>
#include <optional>
#include <set>
#include <span>

#include "platform/wakeup.hpp"
#include "workers/parent/class_dispatch.hpp"
#include "workers/parent/class_queue.hpp"
#include "workers/parent/launcher.hpp"
#include "workers/parent/lock_broker.hpp"

namespace argosy::detail {

/// It must stay on the thread that constructed it, except for abandon_workers().
class Supervisor {
 public:
  using Registry = std::set<Supervisor*>;

  /// The supervisor is in `registry` for as long as it exists. `narrowed_pools` is as in Launcher::start.
  Supervisor(RunState& run, Launcher& launcher, Registry& registry, Launcher::Purpose purpose, std::size_t most_workers,
             ResourcePools narrowed_pools = {});
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;
  ~Supervisor();

  /// Returns once every selected test of the classes has a result.
  void run_classes(std::span<ClassResults* const> classes);
  /// Returns once all workers have ended.
  void dismiss_workers();
  /// As ChildProcesses::abandon_workers.
  void abandon_workers(const SkipCause& cause);

 private:
  /// One worker, with what it is doing. A worker has at most one class open at a time.
  struct WorkerSlot {
    WorkerSlot(Launcher::Worker started, RunState& run);
    WorkerSlot(const WorkerSlot&) = delete;
    WorkerSlot& operator=(const WorkerSlot&) = delete;
    ~WorkerSlot() = default;

    [[nodiscard]] bool is_idle() const { return dispatch == nullptr && !is_leaving; }
    [[nodiscard]] CrashRecorder::FindClass class_finder() const;

    Launcher::Worker worker;
    /// It is null while the worker has no class.
    ClassDispatch* dispatch = nullptr;
    /// The key of that class in classes_.
    std::size_t class_position = 0;
    ClassSession session;
    CrashRecorder crash_recorder;
    /// The effects of the worker's latest stuck step, which is then the reason why the worker ends.
    CrashEffects stuck_step;
    /// True if the worker takes no further class.
    bool is_leaving = false;
    /// True if the worker has been sent Stop. `signal` is the interrupt that it was last told of.
    bool is_stopped = false;
    int signal = 0;
    /// True if the worker cannot go on without a grant of locks. `grants` is how many it has been sent.
    bool is_waiting = false;
    std::size_t grants = 0;
  };

  // These are in supervisor.cpp.
  void dispatch();
  ClassQueue::Attempt give_workers_to(std::size_t position, std::vector<std::size_t>& in_line);
  std::vector<ClassQueue::Obstacle> wait_in_line(std::size_t session, std::vector<std::size_t>& in_line);
  void assign_class(WorkerSlot& slot, std::size_t position, std::size_t session);
  [[nodiscard]] bool is_last_class_of_worker(const ClassDispatch& dispatch) const;
  WorkerSlot* slot_for(ClassDispatch& waiting);
  [[nodiscard]] std::set<std::size_t> open_classes() const;
  [[nodiscard]] bool may_start_any_session() const;
  void finish_classes_if_stopped();
  void finish_class(std::size_t position, const SkipCause& cause);
  static void dismiss(WorkerSlot& slot);

  // These are in supervisor_listening.cpp. Every kind of WorkerMessage must have an overload of on().
  void wait_and_listen();
  void send_lock_answers();
  void stop(WorkerSlot& slot);
  void end_session(WorkerSlot& slot);
  void on(WorkerSlot& slot, const EventKinds& event);
  void on(WorkerSlot& slot, const ProcessNote& note);
  void on(WorkerSlot& slot, Supplied& supplied);
  void on(WorkerSlot& slot, const MoreWanted& message);
  static void on(WorkerSlot& slot, const ClassSkipped& message);
  static void on(WorkerSlot& slot, const ArgumentSkipped& message);
  void on(WorkerSlot& slot, const ClassClosed& message);
  void on(WorkerSlot& slot, const StepStuck& message);
  void on(WorkerSlot& slot, LocksWanted& wanted);
  void on(WorkerSlot& slot, const LocksReleased& message);
  static void on(WorkerSlot& slot, const AllWaiting& message);
  void on(WorkerSlot& slot, const KeyRead& message);
  void on_worker_exit(WorkerSlot& slot, WorkerExit& exit);
  void apply(WorkerSlot& slot, const CrashEffects& effects);

  RunState* run_;
  Launcher* launcher_;
  Registry* registry_;
  Launcher::Purpose purpose_;
  std::size_t most_workers_;
  ResourcePools narrowed_pools_;
  platform::Wakeup stop_wakeup_;
  std::list<WorkerSlot> slots_;
  // The classes that are not finished, by their positions in the start order. The queue has the same positions.
  std::map<std::size_t, ClassDispatch> classes_;
  ClassQueue queue_;
  LockBroker locks_;
  std::size_t sessions_ = 0;
  // How many workers in a row have ended before they were ready.
  std::size_t failed_starts_ = 0;
  // True if something has happened that may let another class start.
  bool has_news_ = false;
  // It has a value once it is clear that no worker will be able to run a class.
  std::optional<SkipCause> halt_;
};

}  // namespace argosy::detail
