// The threads that carry out the scheduler's decisions. scheduler.hpp explains how the two work together.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "schedule/scheduler.hpp"

namespace argosy::detail {

/// A scope that has children to run: the run, a class, an argument or a nested class.
class ParentScope : public ScheduledParent {
 public:
  /// Runs the child from start to end on the calling thread. If `cycle` is not empty, the child can never get its
  /// locks, and must fail with that message instead.
  virtual void run_child(ThreadId thread, std::size_t index, const std::string& cycle) = 0;
  [[nodiscard]] virtual Subject subject_of_child(std::size_t index) const = 0;

  [[nodiscard]] std::string id_of_child(std::size_t index) const final { return id_of(subject_of_child(index)); }
};

/// The thread that constructs the pool is thread 0. The other threads are started when they are first needed. A
/// ThreadId parameter is the id of the calling thread, except in wake().
class Pool final : private ThreadHost {
 public:
  using Clock = std::chrono::steady_clock;
  /// Is called on a child's thread just before the child starts, if the child has had to wait for locks.
  using OnWaited = std::function<void(const Subject&, Clock::time_point since, ThreadId)>;

  Pool(Limits limits, OnWaited on_waited, const ResourcePools& pools = {});
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool() override;

  /// Runs the children, and returns when all that were started have ended. Meanwhile the calling thread may run some of
  /// the children or their descendants itself.
  void run_children(ThreadId thread, const Children& children, ParentScope& parent);

  /// These are as in Scheduler.
  HeldMembers take_members(ThreadId thread);
  ResourcePools take_member_for_each_permit(ThreadId thread);

  /// Lets no further sibling of the thread's innermost scope start.
  void stop_siblings(ThreadId thread);
  /// Lets no further scope start. Open scopes are still torn down.
  void stop();

  /// Calls `ask` with the pool's mutex held, and then blocks until wake() is called for the thread. The mutex ensures
  /// that the answer cannot arrive before the thread is suspended. A suspended thread does not count as a job.
  void suspend_until_woken(ThreadId thread, FunctionRef<void()> ask);
  void wake(ThreadId thread);
  /// Sets the function to call whenever nothing can go on until a suspended thread is woken. It gets the number of
  /// calls to wake() so far, by which the caller can tell whether an answer is still on its way. It must not use the
  /// pool.
  void on_all_waiting(std::function<void(std::size_t)> listener) { on_all_waiting_ = std::move(listener); }

  /// Gives the job of a thread in a stuck step to other threads. The run must have been stopped, and the stuck thread
  /// must never call the pool again.
  void abandon_stuck_thread();
  /// Whether all that is left are threads in stuck steps and the scopes that wait for them.
  [[nodiscard]] bool only_stuck_threads_remain();

  /// Ends the other threads and waits for them, because the destructors of their thread_local objects may still make
  /// checks. Only thread 0 may call this, and only when no scope is open.
  void join();

 private:
  struct PoolThread {
    // Is not joinable for thread 0.
    std::thread thread;
    std::condition_variable has_task;
    std::optional<Task> task;
  };

  bool add_thread() override;
  void assign(ThreadId thread, Task task) override;
  void on_child_waiting(const ScheduledParent& parent, std::size_t index) override;
  void on_all_suspended() override;
  void run_tasks_until_resumed(ThreadId thread, std::unique_lock<std::mutex>& lock);

  OnWaited on_waited_;
  std::function<void(std::size_t)> on_all_waiting_;
  // Guards all members below. It is never held while user code runs.
  std::mutex mutex_;
  std::size_t wake_calls_ = 0;
  std::map<std::pair<const ScheduledParent*, std::size_t>, Clock::time_point> waiting_since_;
  std::deque<PoolThread> threads_;
  Scheduler scheduler_;
};

}  // namespace argosy::detail
