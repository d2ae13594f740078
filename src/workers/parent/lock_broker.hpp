// The locks of all workers, in one table. Plain data: it knows no processes.
#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "schedule/lock_table.hpp"
#include "workers/protocol.hpp"

namespace argosy::detail {

/// A session is one class in one worker. Its class holds locks as holder 0.
class LockBroker {
 public:
  struct Answer {
    std::size_t session;
    LocksGranted grant;
  };

  /// Tells whether the class has its locks. If not, it stands in line until end_session(), but gets no answer.
  bool begin_session(std::size_t session, const std::string& id, const LockSet& locks);
  void end_session(std::size_t session);

  void ask(std::size_t session, LocksWanted wanted);
  void release(std::size_t session, std::uintptr_t holder);
  /// Answers the session's waiters, without giving them anything.
  void cancel_waits(std::size_t session);
  /// For when every worker only waits: lets one waiter pass the queues, or else tells one of its cycle.
  void break_stall();

  std::vector<Answer> take_answers() { return std::exchange(answers_, {}); }

 private:
  using Key = std::pair<std::size_t, std::uintptr_t>;

  struct Hold {
    LocksWanted wanted;
    const Hold* parent = nullptr;
    std::unique_ptr<LockTable::Ticket> ticket{};
    bool waits = false;
  };

  using Holds = std::map<Key, Hold>;

  void request(Holds::iterator hold);
  void give_up(Hold& hold);
  void answer(Holds::iterator hold, bool waited, std::string cycle = {});
  void drop(std::size_t session, bool only_waiters);
  void fail_a_waiter(const std::vector<Holds::iterator>& waiters);

  LockTable table_;
  Holds holds_;
  // By their tickets' serials.
  std::map<std::uint64_t, Holds::iterator> waiters_;
  std::vector<Answer> answers_;
};

}  // namespace argosy::detail
