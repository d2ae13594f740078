// The part of the scheduler that acts if no thread is busy and nothing can start. stall.hpp explains the causes.
#include <stdexcept>

#include "schedule/scheduler.hpp"
#include "schedule/stall.hpp"

namespace argosy::detail {

bool Scheduler::break_stall() {
  // The run has been stopped, and the scopes around a stuck step will never end.
  if (stuck_ > 0) return false;
  if (suspended_ > 0) return leave_stall_to_parent_process();

  const std::vector<Candidate> innermost = innermost_waiters();
  if (innermost.empty()) throw std::logic_error("the scheduler has stalled with no waiter");
  std::vector<StalledWaiter> stalled;
  stalled.reserve(innermost.size());
  for (const Candidate& waiter : innermost) {
    stalled.push_back(
        {waiter.parent->as_parent->id_of_child(waiter.index), waiter.child().locks, waiter.parent->nearest_ticket()});
  }
  StallResolution resolution =
      resolve_stall(locks_, stalled, [this](const Ticket& holder) { return id_of_holder(holder); });

  // All waiters leave their queues. Those that are not chosen ask again when fill_jobs() next looks at them.
  for (Waiters* waiters : {&waiters_, &isolated_waiters_}) {
    while (!waiters->empty()) release_locks(withdraw(*waiters, waiters->begin()->first).ticket);
  }
  const Candidate& chosen = innermost[resolution.waiter];
  if (!resolution.cycle.empty()) return try_start(chosen, nullptr, std::move(resolution.cycle));
  std::unique_ptr<Ticket> ticket = request_locks(chosen);
  if (!ticket->is_granted()) throw std::logic_error("the scheduler has stalled with no holder");
  return try_start(chosen, std::move(ticket));
}

// Only the parent process can tell whether a suspended thread will get its locks, and it must see a waiter inside each
// holder to find a cycle. A scope that has no open child therefore starts a waiting child whose locks this scheduler
// has not granted. That is safe, because the child still has to get its locks from the parent process. The child keeps
// its ticket, with no claims, so that its own descendants use its inner queues. Isolated children stay here: a scope
// that holds locks and has such a child already excludes all other holders, so the child is on no cycle.
//
// A worker can get here once for each test, so the cost must not depend on how many arguments wait.
bool Scheduler::leave_stall_to_parent_process() {
  for (const std::vector<Scope*>& level : parents_) {
    for (const Scope* parent : level) {
      if (!is_innermost(*parent) || parent->waiters.empty()) continue;
      Waiter waiter = withdraw(waiters_, *parent->waiters.begin());
      release_claims(*waiter.ticket);
      return try_start(waiter.candidate, std::move(waiter.ticket));
    }
  }
  host_->on_all_suspended();
  return false;
}

// Returns the waiters whose parents have no open child. Starting any other waiter would not end the stall, because its
// parent could still not end.
std::vector<Scheduler::Candidate> Scheduler::innermost_waiters() const {
  std::vector<Candidate> found;
  for (const std::vector<Scope*>& level : parents_) {
    for (const Scope* parent : level) {
      if (!is_innermost(*parent)) continue;
      for (const std::uint64_t key : parent->waiters) found.push_back(waiters_.at(key).candidate);
    }
  }
  for (const auto& [key, waiter] : isolated_waiters_) {
    if (is_innermost(*waiter.candidate.parent)) found.push_back(waiter.candidate);
  }
  return found;
}

std::string Scheduler::id_of_holder(const Ticket& ticket) const {
  for (const std::vector<Scope*>& level : parents_) {
    for (const Scope* scope : level) {
      if (scope->ticket.get() == &ticket) return scope->parent->as_parent->id_of_child(scope->index);
    }
  }
  throw std::logic_error("a scope on a cycle of locks is not waiting for its children");
}

}  // namespace argosy::detail
