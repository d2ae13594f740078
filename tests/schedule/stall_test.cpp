#include "schedule/stall.hpp"

#include "support/catch.hpp"

using namespace argosy::detail;

namespace {

struct Scopes {
  const LockSet* locks(LockKind kind, const std::string& name, std::size_t limit = 0) {
    LockSet set;
    set.add(kind, name, limit);
    return sets.intern(set);
  }

  const LockTable::Ticket* reserve(const std::string& id, const LockSet* set) {
    LockTable::Ticket& ticket = tickets.try_emplace(id, *set, nullptr).first->second;
    table.request(ticket);
    REQUIRE(ticket.is_granted());
    return &ticket;
  }

  const LockTable::Ticket* start(const std::string& id, const LockSet* set) {
    reserve(id, set);
    LockTable::start(tickets.at(id));
    return &tickets.at(id);
  }

  [[nodiscard]] StallResolution resolve(const std::vector<StalledWaiter>& waiters) const {
    return resolve_stall(table, waiters, [&](const LockTable::Ticket& holder) {
      const auto is_holder = [&](const auto& entry) { return &entry.second == &holder; };
      return std::find_if(tickets.begin(), tickets.end(), is_holder)->first;
    });
  }

  LockSets sets;
  LockTable table;
  std::map<std::string, LockTable::Ticket> tickets;
};

}  // namespace

TEST_CASE_METHOD(Scopes, "a waiter that only a reservation blocks is chosen, and does not fail") {
  const LockSet* a = locks(LockKind::exclusive, "a");
  const LockSet* b = locks(LockKind::exclusive, "b");
  const LockTable::Ticket* holder = start("A", a);
  reserve("B", b);
  const StallResolution resolution = resolve({{"outsider", a, nullptr}, {"A/t", b, holder}});
  CHECK(resolution.waiter == 1);
  CHECK(resolution.cycle.empty());
}

TEST_CASE_METHOD(Scopes, "two readers whose children want to write form a cycle") {
  const LockSet* read = locks(LockKind::read, "a");
  const LockSet* write = locks(LockKind::exclusive, "a");
  const std::vector<StalledWaiter> waiters{{"A/t", write, start("A", read)}, {"B/t", write, start("B", read)}};
  CHECK(resolve(waiters).cycle ==
        "its locks form a cycle\n  A/t waits for \"a\", which B holds\n  B/t waits for \"a\", which A holds");
}

TEST_CASE_METHOD(Scopes, "a limit blocks a waiter only if started scopes have taken all of its permits") {
  const LockSet* permit = locks(LockKind::limit, "a", 2);
  const LockSet* b = locks(LockKind::exclusive, "b");
  const std::vector<StalledWaiter> waiters{{"A/t", b, start("A", permit)}, {"B/t", permit, start("B", b)}};
  reserve("C", permit);
  CHECK(resolve(waiters).cycle.empty());
  LockTable::start(tickets.at("C"));
  CHECK_THAT(resolve(waiters).cycle, Catch::Contains("B/t waits for \"a\", which A holds"));
}
