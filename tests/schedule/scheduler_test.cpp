// Tests single decisions of the scheduler. The tests in random/ cover their combinations.
#include "schedule/scheduler.hpp"

#include "support/catch.hpp"

using namespace argosy::detail;

namespace {

// Stands in for the pool and for the scope of the run, and records which children have been started.
struct Driver final : ThreadHost, ScheduledParent {
  // Makes the child `parent` wait for children of its own, which are numbered from 10 * (parent + 1).
  struct Inner final : ScheduledParent {
    Inner(Driver& driver, std::size_t parent, std::vector<Child> list, std::size_t parallelism)
        : first(10 * (parent + 1)), children(std::move(list)) {
      driver.scheduler.await_children(driver.thread_of.at(parent), {children.size(), children, parallelism}, *this);
    }
    std::string id_of_child(std::size_t index) const override { return std::to_string(first + index); }

    std::size_t first;
    std::vector<Child> children;
  };

  Driver(Limits limits, std::vector<Child> list, std::size_t parallelism, std::size_t spare_threads = unlimited)
      : children(std::move(list)), spare(spare_threads), scheduler(limits, *this) {
    scheduler.await_children(0, {children.size(), children, parallelism}, *this);
  }

  bool add_thread() override { return std::exchange(spare, spare == 0 ? 0 : spare - 1) > 0; }
  std::string id_of_child(std::size_t index) const override { return std::to_string(index); }

  void assign(ThreadId thread, Task task) override {
    if (task.parent == nullptr) {
      ended = true;
    } else {
      thread_of[std::stoul(task.parent->id_of_child(task.index))] = thread;
    }
  }

  void on_child_waiting(const ScheduledParent& /*parent*/, std::size_t /*index*/) override { ++times_waiting; }
  void on_all_suspended() override { ++times_all_suspended; }

  void finish(std::size_t index) { scheduler.finish(thread_of.extract(index).mapped()); }

  std::vector<std::size_t> running() const {
    std::vector<std::size_t> indexes;
    indexes.reserve(thread_of.size());
    for (const auto& entry : thread_of) indexes.push_back(entry.first);
    return indexes;
  }

  std::vector<Child> children;
  std::size_t spare;
  std::map<std::size_t, ThreadId> thread_of;
  bool ended = false;
  std::size_t times_waiting = 0;
  std::size_t times_all_suspended = 0;
  Scheduler scheduler;
};

LockSets sets;

Child holding(std::initializer_list<std::pair<LockKind, std::string>> locks) {
  LockSet set;
  for (const auto& [kind, name] : locks) set.add(kind, name, 0);
  return {sets.intern(set), false, 0, {}};
}

using Running = std::vector<std::size_t>;

}  // namespace

TEST_CASE("a later reader does not overtake a waiting writer, and a child without locks passes both") {
  const Child reader = holding({{LockKind::read, "a"}});
  Driver driver({8, 8}, {reader, holding({{LockKind::exclusive, "a"}}), reader, holding({}), reader}, 8);
  CHECK(driver.running() == Running{0, 3});
  driver.finish(0);
  CHECK(driver.running() == Running{1, 3});
  driver.finish(1);
  CHECK(driver.running() == Running{2, 3, 4});
}

TEST_CASE("a scope takes its locks atomically, and is not starved by scopes that need one of them") {
  const Child a = holding({{LockKind::exclusive, "a"}});
  const Child b = holding({{LockKind::exclusive, "b"}});
  Driver driver({8, 8}, {a, b, holding({{LockKind::exclusive, "a"}, {LockKind::exclusive, "b"}}), a, b}, 8);
  driver.finish(0);
  CHECK(driver.running() == Running{1});
  driver.finish(1);
  CHECK(driver.running() == Running{2});
}

TEST_CASE("a writer that lacks room among its siblings keeps its turn against later readers") {
  // The first class has two readers. The second has the writer and two children without locks.
  const Child reader = holding({{LockKind::read, "a"}});
  Driver driver({8, 8}, {holding({}), holding({})}, 2);
  Driver::Inner readers(driver, 0, {reader, reader}, 1);
  Driver::Inner others(driver, 1, {holding({{LockKind::exclusive, "a"}}), holding({}), holding({})}, 1);
  CHECK(driver.running() == Running{0, 1, 10, 21});
  driver.finish(10);
  CHECK(driver.running() == Running{0, 1, 21});
  driver.finish(21);
  CHECK(driver.running() == Running{0, 1, 20});
}

TEST_CASE("a waiter keeps no lock from the holder that it waits for") {
  const Child p = holding({{LockKind::exclusive, "p"}});
  Driver driver({8, 8},
                {holding({{LockKind::exclusive, "a"}}),
                 holding({{LockKind::exclusive, "a"}, {LockKind::exclusive, "p"}}), holding({})},
                3);
  Driver::Inner provided(driver, 0, {p}, 1);
  CHECK(driver.running() == Running{0, 2, 10});
}

TEST_CASE("a pool that cannot start a thread goes on with those it has") {
  Driver driver({8, 8}, std::vector(4, holding({})), 4, 1);
  CHECK(driver.running() == Running{0, 1});
  for (const std::size_t index : Running{0, 1, 2, 3}) driver.finish(index);
  CHECK(driver.ended);
}

TEST_CASE("100,000 children that wait for one lock start in order") {
  constexpr std::size_t count = 100'000;
  Driver driver({8, 8}, std::vector(count, holding({{LockKind::exclusive, "a"}})), 8);
  std::size_t next = 0;
  while (driver.running() == Running{next}) driver.finish(next++);
  CHECK(next == count);
  CHECK(driver.ended);
}

TEST_CASE("waiters do not ask for their locks again each time that all threads are suspended") {
  constexpr std::size_t count = 200;
  std::vector<Child> children;
  children.reserve(count);
  for (std::size_t index = 0; index < count; ++index)
    children.push_back(holding({{LockKind::exclusive, "shared"}, {LockKind::exclusive, std::to_string(index)}}));
  Driver driver({8, 8}, children, 8);
  for (std::size_t index = 0; index < count; ++index) {
    REQUIRE(driver.running() == Running{index});
    driver.scheduler.suspend();
    driver.scheduler.wake(driver.thread_of.at(index));
    driver.finish(index);
  }
  CHECK(driver.times_all_suspended == count);
  CHECK(driver.times_waiting == count - 1);
}

TEST_CASE("a test that waits only for a suspended scope starts, so that the parent process sees its request") {
  const Child b = holding({{LockKind::exclusive, "b"}});
  Driver driver({8, 8}, {holding({})}, 1);
  Driver::Inner arguments(driver, 0, {holding({{LockKind::exclusive, "a"}}), b}, 2);
  Driver::Inner tests(driver, 10, {b}, 1);
  CHECK(driver.running() == Running{0, 10, 11});
  driver.scheduler.suspend();
  CHECK(driver.running() == Running{0, 10, 11, 110});
  CHECK(driver.times_all_suspended == 0);
  driver.scheduler.suspend();
  CHECK(driver.times_all_suspended == 1);
}
