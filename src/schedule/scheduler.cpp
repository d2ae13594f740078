#include "schedule/scheduler.hpp"

#include <algorithm>
#include <utility>

namespace argosy::detail {

Scheduler::Scheduler(Limits limits, ThreadHost& host, const ResourcePools& pools)
    : limits_(limits), host_(&host), locks_(pools) {
  Thread& first = threads_.emplace_back();
  first.busy = true;
  first.open_scope().thread = &first;
}

void Scheduler::await_children(ThreadId thread, const Children& children, ScheduledParent& parent) {
  Scope& scope = *threads_[thread].innermost();
  scope.as_parent = &parent;
  scope.children = ChildQueue(children);
  if (stopped_) scope.children.cancel();
  if (scope.depth == parents_.size()) parents_.emplace_back();
  parents_.at(scope.depth).push_back(&scope);
  if (scope.children.is_done()) resumable_.push_back(&scope);
  make_idle(*scope.thread);
}

void Scheduler::finish(ThreadId thread) {
  Thread& freed = threads_[thread];
  Scope& scope = *freed.innermost();
  if (--freed.open_scopes == 0) unused_threads_.push_back(&freed);
  if (scope.isolated) isolated_scopes_.pop_back();
  release_locks(std::move(scope.ticket));
  scope.parent->children.set_finished(scope.index);
  offer_room(*scope.parent);
  if (scope.parent->children.is_done()) resumable_.push_back(scope.parent);
  make_idle(freed);
}

void Scheduler::stop_siblings(ThreadId thread) { cancel_children(*threads_[thread].innermost()->parent); }

void Scheduler::stop() {
  if (std::exchange(stopped_, true)) return;
  for (const std::vector<Scope*>& level : parents_) {
    for (Scope* parent : level) cancel_children(*parent);
  }
}

void Scheduler::suspend() {
  ++suspended_;
  --busy_;
  fill_jobs(nullptr);
}

void Scheduler::abandon_stuck_thread() {
  ++stuck_;
  --busy_;
  fill_jobs(nullptr);
}

void Scheduler::wake(ThreadId thread) {
  woken_.push_back(&threads_[thread]);
  fill_jobs(nullptr);
}

void Scheduler::make_idle(Thread& thread) {
  thread.busy = false;
  --busy_;
  fill_jobs(&thread);
}

// Teardowns go first, because they free what is expensive. Scopes that have waited come next. Then come the children of
// the scope whose thread has just become idle, which can run without a switch of threads, and last the children of the
// deepest scopes. As a result, no more scopes are open than the jobs can serve.
void Scheduler::fill_jobs(Thread* just_freed) {
  while (busy_ < limits_.jobs) {
    Scope* own = just_freed == nullptr || just_freed->busy ? nullptr : just_freed->innermost();
    const bool assigned = resume_a_parent() || resume_a_woken_thread() || start_an_isolated_waiter() ||
                          start_a_granted_waiter() || (own != nullptr && start_a_child_of(*own)) || start_any_child();
    if (!assigned && (busy_ > 0 || !break_stall())) return;
  }
}

bool Scheduler::resume_a_woken_thread() {
  if (woken_.empty()) return false;
  --suspended_;
  assign(*woken_.front(), {});
  woken_.pop_front();
  return true;
}

bool Scheduler::resume_a_parent() {
  const auto found =
      std::find_if(resumable_.rbegin(), resumable_.rend(), [this](const Scope* scope) { return may_run_in(*scope); });
  if (found == resumable_.rend()) return false;
  Scope* scope = *found;
  resumable_.erase(std::next(found).base());
  std::erase(parents_.at(scope->depth), scope);
  assign(*scope->thread, {});
  return true;
}

bool Scheduler::start_a_child_of(Scope& parent) {
  ChildQueue& children = parent.children;
  if (!children.has_room() || !may_run_in(parent)) return false;
  while (true) {
    const std::optional<std::size_t> pinned = parent.thread_is_idle_here() ? children.next_pinned() : std::nullopt;
    const std::optional<std::size_t> unpinned = children.next_unpinned();
    if (!pinned && !unpinned) return false;
    const Candidate candidate{&parent, std::min(pinned.value_or(unlimited), unpinned.value_or(unlimited))};
    const LockSet* locks = candidate.child().locks;
    if (locks == nullptr) return try_start(candidate, nullptr);
    // If there is no thread for the child, other waiters would yield to it in vain, and would do so endlessly.
    if (unused_threads_.empty() && threads_.size() >= limits_.threads && parent.nearest_idle_thread() == nullptr)
      return false;

    std::unique_ptr<Ticket> ticket = locks->isolated && busy_ > 0 ? nullptr : request_locks(candidate);
    if (ticket && ticket->is_granted()) return try_start(candidate, std::move(ticket));
    if (add_waiter(candidate, std::move(ticket))) return true;
  }
}

bool Scheduler::start_any_child() {
  for (std::size_t depth = parents_.size(); depth-- > 0;) {
    for (Scope* parent : parents_[depth]) {
      if (start_a_child_of(*parent)) return true;
    }
  }
  return false;
}

// An unpinned child gets the thread of a scope that may still need it for pinned children only if there is no other.
Scheduler::Thread* Scheduler::thread_for(const Candidate& candidate) {
  const Scope& parent = *candidate.parent;
  const bool pinned = candidate.child().pinned;
  if (parent.thread_is_idle_here() && (pinned || !parent.children.has_pinned_left())) return parent.thread;
  if (pinned) return nullptr;
  if (!unused_threads_.empty()) {
    Thread* thread = unused_threads_.back();
    unused_threads_.pop_back();
    return thread;
  }
  if (threads_.size() < limits_.threads) {
    if (host_->add_thread()) {
      Thread& added = threads_.emplace_back();
      added.id = threads_.size() - 1;
      return &added;
    }
    limits_.threads = threads_.size();
  }
  return parent.nearest_idle_thread();
}

bool Scheduler::try_start(const Candidate& candidate, std::unique_ptr<Ticket> ticket, std::string cycle) {
  Scope& parent = *candidate.parent;
  Thread* thread = parent.children.has_room() && may_run_in(parent) ? thread_for(candidate) : nullptr;
  if (thread == nullptr) {
    release_locks(std::move(ticket));
    return false;
  }
  Scope& scope = thread->open_scope();
  scope.parent = &parent;
  scope.index = candidate.index;
  scope.depth = parent.depth + 1;
  scope.thread = thread;
  scope.isolated = ticket && candidate.child().locks->isolated;
  if (ticket) LockTable::start(*ticket);
  scope.ticket = std::move(ticket);
  if (scope.isolated) isolated_scopes_.push_back(&scope);
  parent.children.set_started(candidate.index);
  assign(*thread, {parent.as_parent, candidate.index, std::move(cycle)});
  return true;
}

void Scheduler::assign(Thread& thread, Task task) {
  thread.busy = true;
  ++busy_;
  host_->assign(thread.id, std::move(task));
}

}  // namespace argosy::detail
