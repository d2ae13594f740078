// Keeps the locks of all workers in one lock table in the parent process. The broker is plain data and knows no
// processes: the supervisor passes the workers' messages in, and sends the answers out.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "schedule/lock_table.hpp"
#include "workers/protocol.hpp"

namespace argosy::detail {

/// A session is one class in one worker. The parent process acquires the class's own locks before it gives the class to
/// a worker. The worker asks for the locks of each argument and test, and identifies each such holder by a number that
/// is unique in the session. The class has the number 0.
class LockBroker {
 public:
  struct Answer {
    std::size_t session;
    LocksGranted grant;
  };

  explicit LockBroker(const ResourcePools& pools = {}) : table_(pools) {}

  /// Returns whether the class has got its locks. If not, the class keeps its position in their queues until
  /// end_session(), but never gets an answer.
  bool begin_session(std::size_t session, const std::string& id, const LockSet& locks);
  /// Chooses the members of pools for a class for which begin_session() has succeeded.
  HeldMembers take_members(std::size_t session) { return table_.take_members(requests_.at({session, 0}).ticket); }
  /// Returns the names that kept begin_session() from succeeding.
  [[nodiscard]] std::vector<std::string> missing_names(std::size_t session) const;
  /// Releases all that the session holds or waits for, and discards its answers.
  void end_session(std::size_t session);

  /// Requests the locks of an argument or a test. Each request gets exactly one answer, unless its session ends first.
  void ask(std::size_t session, LocksWanted&& wanted);
  void release(std::size_t session, std::uintptr_t holder);
  /// Answers all waiting requests of the session without granting them anything.
  void cancel_waits(std::size_t session);
  /// Answers one waiting request out of turn, or with a cycle. Call it only if no worker can go on without an answer.
  void break_stall();

  /// Returns the answers that have become due since the last call.
  std::vector<Answer> take_answers() { return std::exchange(answers_, {}); }

 private:
  // A session and the number of a holder in it.
  using Key = std::pair<std::size_t, std::uintptr_t>;

  struct Request {
    LocksWanted wanted;
    LockTable::Ticket ticket;

    Request(LocksWanted message, const LockTable::Ticket* enclosing)
        : wanted(std::move(message)), ticket(wanted.locks, enclosing) {}
  };

  using Requests = std::map<Key, Request>;

  void join_queues(Requests::iterator request, bool has_waited);
  void grant(Requests::iterator request, bool has_waited);
  void answer(Requests::iterator request, bool has_waited, std::string cycle = {});
  void release_newest_first(std::size_t session, bool only_waiters);

  LockTable table_;
  Requests requests_;
  // The requests that are owed an answer, by the serial numbers of their tickets.
  std::map<std::uint64_t, Requests::iterator> waiters_;
  std::vector<Answer> answers_;
};

}  // namespace argosy::detail
