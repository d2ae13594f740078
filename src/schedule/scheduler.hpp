// Decides which scope starts next, and on which thread.
//
// Three parts run the tree of scopes (the run, its classes, their arguments, any levels of nested classes, the tests):
//
//     lifecycle --run_children()--> Pool --await_children(), finish()--> Scheduler --request(), release()--> LockTable
//               <---run_child()----      <----------assign()-----------            <---granted tickets----
//
// The Pool owns the threads and one mutex, under which it makes every call to the Scheduler. The Scheduler and the
// LockTable are plain data that never blocks, so a test can drive them step by step.
//
// Threads and jobs. A thread is busy from the moment it is assigned a task until its next call to the scheduler, and at
// most `Limits::jobs` threads are busy. A scope is set up and torn down on one thread. In between, while the scope
// waits for its children, that thread is idle: it does not count as a job, and it may be assigned only the scope's own
// descendants. Every open scope can therefore always run its children itself, and no limit on jobs or threads can cause
// a deadlock.
//
// What starts next. Each call ends in fill_jobs(), which assigns tasks until the jobs are used up or nothing can start.
// It prefers work that ends scopes to work that opens them, so that few expensive arguments are open at any time.
//
// Locks. A child requests all of its locks with one ticket before it starts. If the ticket is not granted, the child
// becomes a waiter, which takes no thread and no job and is passed by its siblings. It starts once the lock table has
// granted the ticket and its parent has room for another open child. A scope that holds any lock also holds the
// declared locks of its descendants (see with_children()), so that it never waits for anything outside itself. An
// isolated child joins no queue: it waits for a moment when no thread is busy, and while it is open only its
// descendants run.
//
// Stalls. If no thread is busy and nothing can start, a waiter starts out of turn or fails. stall.hpp explains when.
//
// Workers. Each worker has a scheduler of its own, and the parent process has one more lock table for all workers (see
// LockBroker). A scope in a worker first gets its locks from this scheduler, and starts. Its thread then asks the
// parent process for the same locks, and is suspended until they are granted there too. The parent process then also
// chooses the members of pools.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "plan/plan.hpp"
#include "schedule/child_queue.hpp"
#include "schedule/lock_table.hpp"

namespace argosy::detail {

/// Numbers the threads of one process from 0, which is the thread that started the run.
using ThreadId = std::size_t;

inline constexpr ThreadId main_thread = 0;

/// The caller's object for a scope that waits for its children. The scheduler hands it back in each Task.
class ScheduledParent {
 public:
  virtual ~ScheduledParent() = default;
  /// Names a child in the message about a cycle of locks.
  [[nodiscard]] virtual std::string id_of_child(std::size_t index) const = 0;
};

/// What a thread is to do next.
struct Task {
  /// The parent of the child to start. If this is null, the thread is to resume what it was doing: the children of its
  /// innermost scope have ended, or it was suspended and has been woken.
  ScheduledParent* parent = nullptr;
  std::size_t index = 0;
  /// If this is not empty, the child can never get its locks. It must fail with this message and run nothing.
  std::string cycle;
};

/// Carries out the scheduler's decisions. No function of it may call the scheduler.
class ThreadHost {
 public:
  virtual ~ThreadHost() = default;
  /// Adds the thread with the next id. Returns false if the system refuses another thread.
  virtual bool add_thread() = 0;
  virtual void assign(ThreadId thread, Task task) = 0;
  /// Is called if a child finds its locks taken. That can happen more than once for a child.
  virtual void on_child_waiting(const ScheduledParent& /*parent*/, std::size_t /*index*/) {}
  /// Is called if nothing runs, and nothing can start until a suspended thread is woken.
  virtual void on_all_suspended() {}
};

/// At first, thread 0 is busy with the scope of the run. Every function but wake() must be called for a busy thread.
class Scheduler {
 public:
  Scheduler(Limits limits, ThreadHost& host, const ResourcePools& pools = {});

  /// Says that the thread's innermost scope is set up. `children.list` and `parent` must live until the scope is
  /// resumed.
  void await_children(ThreadId thread, const Children& children, ScheduledParent& parent);
  /// Says that the thread's innermost scope has ended, and releases the scope's locks.
  void finish(ThreadId thread);

  /// These call the lock table's functions of the same names for the thread's innermost scope, which must hold locks.
  HeldMembers take_members(ThreadId thread) { return locks_.take_members(*threads_[thread].innermost()->ticket); }
  ResourcePools take_member_for_each_permit(ThreadId thread) {
    return locks_.take_member_for_each_permit(*threads_[thread].innermost()->ticket);
  }

  /// Lets no further sibling of the thread's innermost scope start.
  void stop_siblings(ThreadId thread);
  /// Lets no further scope start. Open scopes are still resumed, so that they are torn down.
  void stop();

  /// Says that a thread of a worker waits for locks from the parent process. The thread stops counting as a job.
  void suspend();
  /// Resumes a suspended thread as soon as a job is free.
  void wake(ThreadId thread);

  /// Says that a thread is in a stuck step and will never call again. The thread stops counting as a job. The run must
  /// have been stopped.
  void abandon_stuck_thread();
  /// Whether every thread is stuck, unused, or waiting for children.
  [[nodiscard]] bool only_stuck_threads_remain() const { return busy_ == 0 && suspended_ == 0; }

 private:
  using Ticket = LockTable::Ticket;
  struct Thread;

  struct Scope {
    Scope* parent = nullptr;
    // The scope's index among the children of its parent.
    std::size_t index = 0;
    std::size_t depth = 0;
    Thread* thread = nullptr;
    // Is null if the scope holds no lock.
    std::unique_ptr<Ticket> ticket;
    bool isolated = false;

    // The rest is used only while the scope waits for its children.
    ScheduledParent* as_parent = nullptr;
    ChildQueue children;
    // The keys of the scope's children in waiters_.
    std::set<std::uint64_t> waiters;
    // Those of the waiters that have been granted their locks, and lack only room among their siblings.
    std::set<std::uint64_t> waiters_for_room;

    [[nodiscard]] bool is_within(const Scope& other) const {
      return this == &other || (parent != nullptr && parent->is_within(other));
    }
    [[nodiscard]] bool thread_is_idle_here() const {
      return thread != nullptr && !thread->busy && thread->innermost() == this;
    }
    // Returns the thread of this scope or of an ancestor, if one of them is idle.
    [[nodiscard]] Thread* nearest_idle_thread() const {
      if (thread_is_idle_here()) return thread;
      return parent != nullptr ? parent->nearest_idle_thread() : nullptr;
    }
    // Returns the ticket of this scope or of the nearest ancestor that has one.
    [[nodiscard]] const Ticket* nearest_ticket() const {
      return ticket || parent == nullptr ? ticket.get() : parent->nearest_ticket();
    }
  };

  struct Thread {
    ThreadId id = 0;
    // Stays true while the thread is suspended or stuck, so that nothing is assigned to it.
    bool busy = false;
    // The first `open_scopes` elements are the scopes that are open on this thread, the outermost first. The others
    // are kept for reuse.
    std::deque<Scope> scopes;
    std::size_t open_scopes = 0;

    [[nodiscard]] Scope* innermost() { return open_scopes == 0 ? nullptr : &scopes[open_scopes - 1]; }
    Scope& open_scope() {
      if (open_scopes == scopes.size()) scopes.emplace_back();
      return scopes[open_scopes++];
    }
  };

  // A child that has not started.
  struct Candidate {
    Scope* parent;
    std::size_t index;

    [[nodiscard]] const Child& child() const { return parent->children.at(index); }
  };

  struct Waiter {
    Candidate candidate;
    // Is null for an isolated child, which joins no queue.
    std::unique_ptr<Ticket> ticket;
  };

  using Waiters = std::map<std::uint64_t, Waiter>;

  void make_idle(Thread& thread);
  void fill_jobs(Thread* just_freed);
  // Each of these returns whether it has assigned a task or has changed what can start.
  bool resume_a_parent();
  bool resume_a_woken_thread();
  bool start_a_child_of(Scope& parent);
  bool start_any_child();

  // While an isolated scope is open, nothing may run outside it.
  [[nodiscard]] bool may_run_in(const Scope& scope) const {
    return isolated_scopes_.empty() || scope.is_within(*isolated_scopes_.back());
  }
  Thread* thread_for(const Candidate& candidate);
  // Releases the ticket and returns false if the parent has no room or there is no thread.
  bool try_start(const Candidate& candidate, std::unique_ptr<Ticket> ticket, std::string cycle = {});
  void assign(Thread& thread, Task task);

  // These are defined in scheduler_waiters.cpp.
  std::unique_ptr<Ticket> request_locks(const Candidate& candidate);
  void release_locks(std::unique_ptr<Ticket> ticket);
  void release_claims(Ticket& ticket);
  // Returns whether other waiters were withdrawn in favour of the new one.
  bool add_waiter(const Candidate& candidate, std::unique_ptr<Ticket> ticket);
  // Makes the child an ordinary candidate again. The caller must use or release the returned waiter's ticket.
  Waiter withdraw(Waiters& waiters, std::uint64_t key);
  [[nodiscard]] bool must_yield_to_child_of(const Waiter& waiter, const Scope& parent) const;
  [[nodiscard]] bool blocks_an_open_sibling(const Waiter& waiter) const;
  void offer_room(Scope& parent);
  bool start_a_granted_waiter();
  bool start_an_isolated_waiter();
  void cancel_children(Scope& parent);

  // These are defined in scheduler_stall.cpp.
  bool break_stall();
  bool leave_stall_to_parent_process();
  [[nodiscard]] bool is_innermost(const Scope& parent) const {
    return !parent.children.has_open_child() && may_run_in(parent);
  }
  [[nodiscard]] std::vector<Candidate> innermost_waiters() const;
  [[nodiscard]] std::string id_of_holder(const Ticket& ticket) const;

  Limits limits_;
  ThreadHost* host_;
  std::deque<Thread> threads_;
  // The threads that have no open scope.
  std::vector<Thread*> unused_threads_;
  // A suspended or a stuck thread does not count in busy_.
  std::size_t busy_ = 1;
  std::size_t suspended_ = 0;
  std::size_t stuck_ = 0;
  std::deque<Thread*> woken_;
  bool stopped_ = false;

  // The scopes that wait for their children, by depth and with the oldest first.
  std::vector<std::vector<Scope*>> parents_;
  // Those of the parents whose children have all ended.
  std::vector<Scope*> resumable_;
  // The open isolated scopes. Each is inside the one before it.
  std::vector<Scope*> isolated_scopes_;

  LockTable locks_;
  // The keys are the serial numbers of the tickets, so the oldest waiter comes first.
  Waiters waiters_;
  // The keys of the waiters whose tickets are granted, except for those in some scope's waiters_for_room.
  std::set<std::uint64_t> granted_;
  Waiters isolated_waiters_;
  std::uint64_t last_isolated_key_ = 0;
};

}  // namespace argosy::detail
