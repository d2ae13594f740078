// Decides what starts next, and on which thread. It starts no thread and takes no lock, so a test can drive it.
//
// Each scope opens and closes on one thread. While it waits for its children, that thread takes no job and runs only
// the scope's descendants. So every open scope can always go on with its own thread, whatever the limits.
#pragma once

#include <array>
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

/// From 0, the thread that started the run.
using ThreadId = std::size_t;

inline constexpr ThreadId main_thread = 0;

/// The children of one scope, as whoever runs them knows them.
class Family {
 public:
  virtual ~Family() = default;
  /// For the description of a cycle.
  [[nodiscard]] virtual std::string id_of_child(std::size_t index) const = 0;
};

struct Task {
  /// The child to start. Without a family: the children of the thread's innermost scope have ended, so go on with it.
  Family* family = nullptr;
  std::size_t index = 0;
  /// Where not empty, the child can never have its locks. It must fail with this message and run nothing.
  std::string cycle;
};

class Threads {
 public:
  virtual ~Threads() = default;
  /// Adds the thread with the next id. False where the system has no more.
  virtual bool add_thread() = 0;
  virtual void assign(ThreadId thread, Task task) = 0;
  /// A child finds its locks taken, perhaps not for the first time.
  virtual void note_waiting(const Family& /*family*/, std::size_t /*index*/) {}
  /// Nothing runs and nothing can start until a suspended thread is woken.
  virtual void note_all_suspended() {}
};

/// A thread is busy, and has a job, from an assignment to its next call. Thread 0 starts out busy with the root scope.
class Scheduler {
 public:
  Scheduler(Limits limits, Threads& threads);

  /// The thread's innermost scope is set up. `children.list` and `family` must last until it is told to go on.
  void await_children(ThreadId thread, const Children& children, Family& family);
  /// The thread's innermost scope has ended.
  void finish(ThreadId thread);

  /// For a busy thread: no further sibling of its innermost scope starts.
  void stop_siblings(ThreadId thread);
  /// For a busy thread: no further scope starts at all. Open ones are still told to go on.
  void stop();

  /// A busy thread gives its job back, to wait for something outside. Once woken, it is told to go on.
  void suspend();
  void wake(ThreadId thread);
  [[nodiscard]] std::size_t busy() const { return busy_; }
  [[nodiscard]] std::size_t suspended() const { return suspended_; }

 private:
  // The run, a class, an argument and a test.
  static constexpr std::size_t depths = 4;

  struct Thread;

  struct Scope {
    Scope* parent = nullptr;
    std::size_t index = 0;
    std::size_t depth = 0;
    Thread* thread = nullptr;
    std::unique_ptr<LockTable::Ticket> ticket;
    bool isolated = false;
    Family* family = nullptr;
    ChildQueue children;
    // The serials of its children in waiters_, and of those among them that have their locks but no place yet.
    std::set<std::uint64_t> waiting;
    std::set<std::uint64_t> unplaced;

    [[nodiscard]] bool is_within(const Scope& other) const {
      return this == &other || (parent != nullptr && parent->is_within(other));
    }
    [[nodiscard]] bool thread_is_idle_here() const {
      return thread != nullptr && !thread->busy && thread->innermost() == this;
    }
    /// Its own, or an ancestor's.
    [[nodiscard]] Thread* nearest_idle_thread() const {
      if (thread_is_idle_here()) return thread;
      return parent != nullptr ? parent->nearest_idle_thread() : nullptr;
    }
  };

  struct Thread {
    ThreadId id = 0;
    bool busy = false;
    std::size_t open = 0;
    std::array<Scope, depths> stack;

    [[nodiscard]] Scope* innermost() { return open == 0 ? nullptr : &stack[open - 1]; }
  };

  struct Candidate {
    Scope* parent;
    std::size_t index;

    [[nodiscard]] const Child& child() const { return parent->children.at(index); }
  };

  using Ticket = std::unique_ptr<LockTable::Ticket>;

  struct Waiter {
    Candidate candidate;
    /// Null for an isolated one. It waits for a moment when nothing runs, and holds up nothing until then.
    Ticket ticket;
  };

  using Waiters = std::map<std::uint64_t, Waiter>;

  void dispatch(Thread& freed);
  void fill_jobs(Thread* freed);
  // Each of these tells whether it started something, or changed what can start.
  bool resume_a_woken_thread();
  bool resume_a_parent();
  bool start_a_child_of(Scope& parent);
  bool start_any_child();

  // In scheduler_waiters.cpp.
  /// Tells whether other waiters made way for it.
  bool add_waiter(const Candidate& candidate, Ticket ticket);
  bool start_an_isolated_waiter();
  bool start_a_granted_waiter();
  void offer_a_place(Scope& parent);
  [[nodiscard]] bool must_yield_to(const Waiter& waiter, const Scope& parent) const;
  [[nodiscard]] bool holds_up_its_own_place(const Waiter& waiter) const;
  Ticket request(const Candidate& candidate);
  void release(Ticket ticket);
  Candidate withdraw(Waiters& waiters, Waiters::iterator waiter, Ticket& ticket);
  void cancel_children(Scope& parent);

  [[nodiscard]] bool may_run_in(const Scope& scope) const {
    return isolations_.empty() || scope.is_within(*isolations_.back());
  }
  Thread* thread_for(const Candidate& candidate);
  /// Releases the ticket where there is no place or no thread.
  bool try_start(const Candidate& candidate, Ticket ticket, std::string cycle = {});
  void assign(Thread& thread, Task task);

  // In scheduler_stall.cpp.
  bool break_stall();
  std::pair<const Scope*, std::string> blocker_of(const Candidate& candidate);

  Limits limits_;
  Threads* host_;
  std::deque<Thread> threads_;
  std::vector<Thread*> unused_threads_;
  std::size_t busy_ = 1;
  std::size_t suspended_ = 0;
  std::deque<Thread*> woken_;
  bool stopped_ = false;

  // The scopes that wait for children, by depth and oldest first, and those whose children have ended.
  std::array<std::vector<Scope*>, depths - 1> parents_;
  std::vector<Scope*> resumable_;
  // The open isolated scopes, each inside the one before.
  std::vector<Scope*> isolations_;

  LockTable locks_;
  Waiters waiters_;
  std::set<std::uint64_t> granted_;
  Waiters isolated_waiters_;
  std::uint64_t isolated_serials_ = 0;
};

}  // namespace argosy::detail
