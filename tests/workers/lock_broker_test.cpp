#include "workers/parent/lock_broker.hpp"

#include "support/catch.hpp"

using namespace argosy::detail;

namespace {

using Sessions = std::vector<std::size_t>;

LockSet lock(const std::string& name, LockKind kind = LockKind::exclusive) {
  LockSet set;
  set.add(kind, name, 0);
  return set;
}

Sessions answered(LockBroker& broker) {
  Sessions sessions;
  for (const LockBroker::Answer& answer : broker.take_answers()) {
    CHECK(answer.grant.cycle.empty());
    sessions.push_back(answer.session);
  }
  return sessions;
}

}  // namespace

TEST_CASE("a later reader in another worker does not pass a writer") {
  LockBroker broker;
  broker.ask(1, {0, 1, 0, "reader", lock("db", LockKind::read)});
  broker.ask(2, {0, 1, 0, "writer", lock("db")});
  broker.ask(3, {0, 1, 0, "late reader", lock("db", LockKind::read)});
  CHECK(answered(broker) == Sessions{1});
  broker.release(1, 1);
  CHECK(answered(broker) == Sessions{2});
  broker.end_session(2);
  CHECK(answered(broker) == Sessions{3});
}

TEST_CASE("a class's lock admits its own tests, and keeps out other classes and their tests") {
  LockBroker broker;
  CHECK(broker.begin_session(1, "A", lock("db")));
  CHECK_FALSE(broker.begin_session(2, "B", lock("db")));
  broker.end_session(2);
  broker.ask(3, {0, 1, 0, "C/t", lock("db")});
  broker.ask(1, {0, 1, 0, "A/t", lock("db")});
  CHECK(answered(broker) == Sessions{1});
  broker.end_session(1);
  CHECK(answered(broker) == Sessions{3});
}

TEST_CASE("a cancelled waiter is answered, and holds nothing") {
  LockBroker broker;
  for (const std::size_t session : Sessions{1, 2, 3}) broker.ask(session, {0, 1, 0, "t", lock("db")});
  broker.cancel_waits(2);
  CHECK(answered(broker) == Sessions{1, 2});
  broker.release(1, 1);
  CHECK(answered(broker) == Sessions{3});
}

TEST_CASE("a stall that only the order of a queue causes fails nobody") {
  LockBroker broker;
  LockSet both = lock("a");
  both.add(lock("b"));
  broker.ask(1, {0, 1, 0, "holder", lock("a")});
  broker.ask(2, {0, 1, 0, "wants both", both});
  broker.ask(1, {0, 2, 1, "the holder's test", lock("b")});
  CHECK(answered(broker) == Sessions{1});
  broker.break_stall();
  CHECK(answered(broker) == Sessions{1});
  broker.end_session(1);
  CHECK(answered(broker) == Sessions{2});
}

TEST_CASE("a class that lacks locks can be asked which") {
  LockBroker broker;
  LockSet both = lock("a");
  both.add(lock("b"));
  CHECK(broker.begin_session(1, "A", lock("b")));
  CHECK_FALSE(broker.begin_session(2, "B", both));
  CHECK(broker.missing_names(2) == std::vector<std::string>{"b"});
}

TEST_CASE("a cycle fails one of its own waiters, and names only its own waits") {
  LockBroker broker;
  broker.ask(1, {0, 1, 0, "A", lock("a")});
  broker.ask(2, {0, 1, 0, "B", lock("b")});
  broker.ask(3, {0, 1, 0, "outsider", lock("a")});
  broker.ask(1, {0, 2, 1, "A/t", lock("b")});
  broker.ask(2, {0, 2, 1, "B/t", lock("a")});
  CHECK(answered(broker) == Sessions{1, 2});
  broker.break_stall();
  const std::vector<LockBroker::Answer> answers = broker.take_answers();
  REQUIRE(answers.size() == 1);
  CHECK(answers[0].session == 1);
  CHECK(answers[0].grant.cycle ==
        "its locks form a cycle\n  A/t waits for \"b\", which B holds\n  B/t waits for \"a\", which A holds");
}

TEST_CASE("workers get different members of a pool, and the members of an ended session are free again") {
  using Members = std::vector<std::string>;
  LockBroker broker({{"gpu", {"0", "1"}}});
  const LockSet one = lock("gpu", LockKind::one_of);
  const auto granted_members = [&] {
    Members members;
    for (const LockBroker::Answer& answer : broker.take_answers())
      members.push_back(answer.grant.members.by_pool.at("gpu"));
    return members;
  };
  REQUIRE(broker.begin_session(1, "A", one));
  CHECK(broker.take_members(1).by_pool.at("gpu") == "0");
  broker.ask(2, {0, 1, 0, "B/t", one});
  broker.ask(3, {0, 1, 0, "C/t", one});
  CHECK(granted_members() == Members{"1"});

  // The tests of the class take turns on its member, and a test with another lock learns of that member too.
  broker.ask(1, {0, 1, 0, "A/first", one});
  broker.ask(1, {1, 2, 0, "A/second", one});
  broker.ask(1, {2, 3, 0, "A/other", lock("db")});
  CHECK(granted_members() == Members{"0", "0"});
  broker.release(1, 1);
  CHECK(granted_members() == Members{"0"});

  broker.end_session(1);
  CHECK(granted_members() == Members{"0"});
}
