#include "schedule/scheduler.hpp"

#include <algorithm>
#include <utility>

namespace argosy::detail {

Scheduler::Scheduler(Limits limits, Threads& threads) : limits_(limits), host_(&threads) {
  Thread& first = threads_.emplace_back();
  first.busy = true;
  first.open = 1;
  first.stack[0].thread = &first;
}

void Scheduler::await_children(ThreadId thread, const Children& children, Family& family) {
  Scope& scope = *threads_[thread].innermost();
  scope.family = &family;
  scope.children.reset(children);
  if (stopped_) scope.children.cancel();
  parents_.at(scope.depth).push_back(&scope);
  if (scope.children.done()) resumable_.push_back(&scope);
  dispatch(*scope.thread);
}

void Scheduler::finish(ThreadId thread) {
  Thread& freed = threads_[thread];
  Scope& scope = *freed.innermost();
  if (--freed.open == 0) unused_threads_.push_back(&freed);
  if (scope.isolated) isolations_.pop_back();
  release(std::move(scope.ticket));
  scope.parent->children.set_finished(scope.index);
  offer_a_place(*scope.parent);
  if (scope.parent->children.done()) resumable_.push_back(scope.parent);
  dispatch(freed);
}

void Scheduler::stop_siblings(ThreadId thread) { cancel_children(*threads_[thread].innermost()->parent); }

void Scheduler::stop() {
  if (std::exchange(stopped_, true)) return;
  for (const std::vector<Scope*>& level : parents_) {
    for (Scope* parent : level) cancel_children(*parent);
  }
}

// It still counts as busy, so that nothing is assigned to it.
void Scheduler::suspend() {
  ++suspended_;
  --busy_;
  fill_jobs(nullptr);
}

void Scheduler::wake(ThreadId thread) {
  woken_.push_back(&threads_[thread]);
  fill_jobs(nullptr);
}

void Scheduler::dispatch(Thread& freed) {
  freed.busy = false;
  --busy_;
  fill_jobs(&freed);
}

// Teardowns go first, since they free what is expensive; then those who have waited; then the freed thread's own
// children; then the deepest. So no more is open than the jobs can serve.
void Scheduler::fill_jobs(Thread* freed) {
  while (busy_ < limits_.jobs) {
    Scope* own = freed == nullptr || freed->busy ? nullptr : freed->innermost();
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
    const std::optional<std::size_t> free = children.next_free();
    if (!pinned && !free) return false;
    const Candidate candidate{&parent, std::min(pinned.value_or(unlimited), free.value_or(unlimited))};
    const LockSet* locks = candidate.child().locks;
    if (locks == nullptr) return try_start(candidate, nullptr);
    // Others would make way for it in vain, again and again.
    if (unused_threads_.empty() && threads_.size() >= limits_.threads && parent.nearest_idle_thread() == nullptr)
      return false;

    Ticket ticket = locks->isolated && busy_ > 0 ? nullptr : request(candidate);
    if (ticket && ticket->granted()) return try_start(candidate, std::move(ticket));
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

// An ancestor's thread is the last resort: pinned children may need it.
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

bool Scheduler::try_start(const Candidate& candidate, Ticket ticket, std::string cycle) {
  Scope& parent = *candidate.parent;
  Thread* thread = parent.children.has_room() && may_run_in(parent) ? thread_for(candidate) : nullptr;
  if (thread == nullptr) {
    release(std::move(ticket));
    return false;
  }
  Scope& scope = thread->stack.at(thread->open++);
  scope.parent = &parent;
  scope.index = candidate.index;
  scope.depth = parent.depth + 1;
  scope.thread = thread;
  scope.isolated = ticket && candidate.child().locks->isolated;
  scope.ticket = std::move(ticket);
  if (scope.isolated) isolations_.push_back(&scope);
  parent.children.set_started(candidate.index);
  assign(*thread, {parent.family, candidate.index, std::move(cycle)});
  return true;
}

void Scheduler::assign(Thread& thread, Task task) {
  thread.busy = true;
  ++busy_;
  host_->assign(thread.id, std::move(task));
}

}  // namespace argosy::detail
