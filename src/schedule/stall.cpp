#include "schedule/stall.hpp"

#include <algorithm>
#include <vector>

#include "text/strings.hpp"

namespace argosy::detail {

StallResolution resolve_stall(const LockTable& table, std::span<const StalledWaiter> waiters,
                              FunctionRef<std::string(const LockTable::Ticket&)> id_of_holder) {
  std::vector<LockTable::Holder> holders;
  for (const StalledWaiter& waiter : waiters) {
    std::optional<LockTable::Holder> holder = table.find_blocking_holder(*waiter.locks, waiter.enclosing);
    if (!holder) return {holders.size(), {}};
    holders.push_back(std::move(*holder));
  }

  // Follows the waits from the first waiter until one waiter comes up again. The waits before that one only lead to the
  // cycle, and are not part of it.
  std::vector<std::size_t> visited;
  std::vector<std::string> waits;
  std::size_t current = 0;
  while (std::find(visited.begin(), visited.end(), current) == visited.end()) {
    const LockTable::Holder& holder = holders[current];
    visited.push_back(current);
    waits.push_back(waiters[current].id + " waits for " + (holder.name.empty() ? "isolation" : in_quotes(holder.name)) +
                    ", which " + id_of_holder(*holder.ticket) + " holds");
    const auto next = std::find_if(waiters.begin(), waiters.end(), [&](const StalledWaiter& waiter) {
      return is_inside(waiter.enclosing, *holder.ticket);
    });
    if (next != waiters.end()) current = static_cast<std::size_t>(next - waiters.begin());
  }
  waits.erase(waits.begin(), waits.begin() + (std::find(visited.begin(), visited.end(), current) - visited.begin()));
  return {current, "its locks form a cycle\n" + indent(join(waits, "\n"), "  ")};
}

}  // namespace argosy::detail
