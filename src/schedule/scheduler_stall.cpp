// What the scheduler does when nothing runs and nothing can start. Waiters' reservations can lead here, and a
// provider's locks, which their holder could not take in advance.
#include <algorithm>
#include <stdexcept>

#include "schedule/scheduler.hpp"

namespace argosy::detail {

bool Scheduler::break_stall() {
  // A place in a queue may be all that is in the way, so first everyone gives up theirs.
  std::vector<Candidate> blocked;
  for (Waiters* waiters : {&waiters_, &isolated_waiters_}) {
    while (!waiters->empty()) {
      Ticket ticket;
      blocked.push_back(withdraw(*waiters, waiters->begin(), ticket));
      release(std::move(ticket));
    }
  }
  for (const Candidate& candidate : blocked) {
    Ticket ticket = request(candidate);
    if (!ticket->granted()) {
      release(std::move(ticket));
    } else if (try_start(candidate, std::move(ticket))) {
      return true;
    }
  }

  if (suspended_ > 0) {
    host_->note_all_suspended();
    return false;
  }

  // Now each innermost scope has a child that waits for an open scope, which has an innermost scope in turn.
  const auto waiter_within = [&](const Scope& scope) -> const Candidate& {
    const auto found = std::find_if(blocked.begin(), blocked.end(), [&](const Candidate& candidate) {
      return candidate.parent->is_within(scope) && !candidate.parent->children.has_open() &&
             may_run_in(*candidate.parent);
    });
    if (found == blocked.end()) throw std::logic_error("the scheduler has stalled with no waiter");
    return *found;
  };
  std::vector<const Candidate*> trail;
  std::vector<std::string> links;
  const Candidate* waiter = &waiter_within(threads_.front().stack[0]);
  while (std::find(trail.begin(), trail.end(), waiter) == trail.end()) {
    const auto [holder, name] = blocker_of(*waiter);
    trail.push_back(waiter);
    links.push_back(wait_text(waiter->parent->family->id_of_child(waiter->index), name,
                              holder->parent->family->id_of_child(holder->index)));
    waiter = &waiter_within(*holder);
  }
  links.erase(links.begin(), links.begin() + (std::find(trail.begin(), trail.end(), waiter) - trail.begin()));
  return try_start(*waiter, nullptr, cycle_text(links));
}

std::pair<const Scheduler::Scope*, std::string> Scheduler::blocker_of(const Candidate& candidate) {
  Ticket ticket = request(candidate);
  for (const std::vector<Scope*>& level : parents_) {
    for (const Scope* holder : level) {
      if (!holder->ticket || candidate.parent->is_within(*holder)) continue;
      if (const std::optional<std::string> name = ticket->kept_waiting_by(*holder->ticket)) {
        release(std::move(ticket));
        return {holder, *name};
      }
    }
  }
  throw std::logic_error("the scheduler has stalled with no holder");
}

}  // namespace argosy::detail
