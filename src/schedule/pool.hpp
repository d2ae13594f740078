// The threads that carry out the scheduler's decisions.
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

/// A scope with children to run.
class ParentScope : public Family {
 public:
  /// Runs the child from start to end on the calling thread. `cycle` is as in Task.
  virtual void run_child(ThreadId thread, std::size_t index, const std::string& cycle) = 0;
  [[nodiscard]] virtual Subject subject_of_child(std::size_t index) const = 0;

  [[nodiscard]] std::string id_of_child(std::size_t index) const final { return id_of(subject_of_child(index)); }
};

/// The thread that makes it is thread 0. Others are started when first needed.
class Pool final : private Threads {
 public:
  using Clock = std::chrono::steady_clock;
  /// Called on a child's thread, before it starts, where it has waited for locks.
  using OnWaited = std::function<void(const Subject&, Clock::time_point since, ThreadId)>;

  Pool(Limits limits, OnWaited on_waited);
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool() override;

  /// Returns once the children that were started have ended. Meanwhile the thread may run some, or their children.
  void run_children(ThreadId thread, const Children& children, ParentScope& parent);

  /// As the scheduler's.
  void stop_siblings(ThreadId thread);
  void stop();

  /// Calls `ask`, and waits without a job until wake() is called for the thread.
  void wait_outside(ThreadId thread, FunctionRef<void()> ask);
  void wake(ThreadId thread);
  /// Is called where only such waits are left, with the number of wake() calls so far. It must not use the pool.
  void on_all_waiting(std::function<void(std::size_t)> listener) { on_all_waiting_ = std::move(listener); }

  /// For a stopped run: a busy thread will never call again, and others get its job.
  void write_off();
  /// Whether only such threads, and those that wait for them, are left.
  [[nodiscard]] bool is_spent();

  /// For thread 0, once no scope is open: ends the other threads, whose thread_local objects may still hold checks.
  void join();

 private:
  struct Worker {
    std::thread thread;
    std::condition_variable assigned;
    std::optional<Task> task;
  };

  bool add_thread() override;
  void assign(ThreadId thread, Task task) override;
  void note_waiting(const Family& family, std::size_t index) override;
  void note_all_suspended() override;
  void work(ThreadId thread, std::unique_lock<std::mutex>& lock);

  OnWaited on_waited_;
  std::function<void(std::size_t)> on_all_waiting_;
  std::mutex mutex_;
  std::size_t wakes_ = 0;
  std::size_t written_off_ = 0;
  std::map<std::pair<const Family*, std::size_t>, Clock::time_point> waiting_since_;
  std::deque<Worker> workers_;
  Scheduler scheduler_;
};

}  // namespace argosy::detail
