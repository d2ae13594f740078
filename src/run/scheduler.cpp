#include "run/scheduler.hpp"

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

void Scheduler::cancel_children(Scope& parent) {
  if (parent.children.done()) return;
  for (Waiters* waiters : {&waiters_, &isolated_waiters_}) {
    for (auto waiter = waiters->begin(); waiter != waiters->end();) {
      const auto current = waiter++;
      Ticket ticket;
      if (current->second.candidate.parent == &parent) withdraw(*waiters, current, ticket);
      release(std::move(ticket));
    }
  }
  parent.children.cancel();
  if (parent.children.done()) resumable_.push_back(&parent);
}

// Teardowns go first, since they free what is expensive; then those who have waited; then the freed thread's own
// children; then the deepest. So no more is open than the jobs can serve.
void Scheduler::dispatch(Thread& freed) {
  freed.busy = false;
  --busy_;
  while (busy_ < limits_.jobs) {
    Scope* own = freed.busy ? nullptr : freed.innermost();
    const bool assigned = resume_a_parent() || start_an_isolated_waiter() || start_a_granted_waiter() ||
                          (own != nullptr && start_a_child_of(*own)) || start_any_child();
    if (!assigned && (busy_ > 0 || !break_stall())) return;
  }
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

bool Scheduler::start_an_isolated_waiter() {
  if (busy_ > 0) return false;
  for (auto waiter = isolated_waiters_.begin(); waiter != isolated_waiters_.end();) {
    const auto current = waiter++;
    if (!may_run_in(*current->second.candidate.parent)) continue;
    Ticket ticket = request(current->second.candidate);
    if (!ticket->granted()) {
      release(std::move(ticket));
      continue;
    }
    Ticket none;
    if (try_start(withdraw(isolated_waiters_, current, none), std::move(ticket))) return true;
  }
  return false;
}

// One that cannot start now gives its locks back and asks again later, so that it holds up nothing meanwhile.
bool Scheduler::start_a_granted_waiter() {
  while (!granted_.empty()) {
    Ticket ticket;
    const Candidate candidate = withdraw(waiters_, waiters_.find(*granted_.begin()), ticket);
    if (try_start(candidate, std::move(ticket))) return true;
  }
  return false;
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

    Ticket ticket = locks->isolated && busy_ > 0 ? nullptr : request(candidate);
    if (ticket && ticket->granted()) return try_start(candidate, std::move(ticket));
    children.set_waiting(candidate.index);
    if (locks->isolated) {
      release(std::move(ticket));
      isolated_waiters_.emplace(++isolated_serials_, Waiter{candidate, nullptr});
    } else {
      const std::uint64_t serial = ticket->serial();
      waiters_.emplace(serial, Waiter{candidate, std::move(ticket)});
    }
  }
}

bool Scheduler::start_any_child() {
  for (auto level = parents_.rbegin(); level != parents_.rend(); ++level) {
    for (Scope* parent : *level) {
      if (start_a_child_of(*parent)) return true;
    }
  }
  return false;
}

Scheduler::Ticket Scheduler::request(const Candidate& candidate) {
  const Scope* holder = candidate.parent;
  while (holder != nullptr && !holder->ticket) holder = holder->parent;
  auto ticket =
      std::make_unique<LockTable::Ticket>(*candidate.child().locks, holder != nullptr ? holder->ticket.get() : nullptr);
  locks_.request(*ticket);
  return ticket;
}

void Scheduler::release(Ticket ticket) {
  if (!ticket) return;
  for (const std::uint64_t serial : locks_.release(*ticket)) granted_.insert(serial);
}

Scheduler::Candidate Scheduler::withdraw(Waiters& waiters, Waiters::iterator waiter, Ticket& ticket) {
  const Candidate candidate = waiter->second.candidate;
  ticket = std::move(waiter->second.ticket);
  if (ticket) granted_.erase(waiter->first);
  waiters.erase(waiter);
  candidate.parent->children.set_withdrawn(candidate.index);
  return candidate;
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
  for (const Scope* ancestor = &parent; ancestor != nullptr; ancestor = ancestor->parent) {
    if (ancestor->thread_is_idle_here()) return ancestor->thread;
  }
  return nullptr;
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
