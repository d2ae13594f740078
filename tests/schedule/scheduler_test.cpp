// Single decisions of the scheduler. The property tests cover their combinations.
#include "schedule/scheduler.hpp"

#include <catch2/catch.hpp>

using namespace argosy::detail;

namespace {

// Runs one family of children below the root.
struct Driver final : Threads, Family {
  // The children of child n are known as 10 * (n + 1) and up.
  struct Inner final : Family {
    Inner(Driver& driver, std::size_t parent, std::vector<Child> list, std::size_t width)
        : first(10 * (parent + 1)), children(std::move(list)) {
      driver.scheduler.await_children(driver.thread_of.at(parent), {children.size(), children, width}, *this);
    }
    std::string id_of_child(std::size_t index) const override { return std::to_string(first + index); }

    std::size_t first;
    std::vector<Child> children;
  };

  Driver(Limits limits, std::vector<Child> list, std::size_t width, std::size_t spare_threads = unlimited)
      : children(std::move(list)), spare(spare_threads), scheduler(limits, *this) {
    scheduler.await_children(0, {children.size(), children, width}, *this);
  }

  bool add_thread() override { return std::exchange(spare, spare == 0 ? 0 : spare - 1) > 0; }
  std::string id_of_child(std::size_t index) const override { return std::to_string(index); }

  void assign(ThreadId thread, Task task) override {
    if (task.family == nullptr) {
      ended = true;
    } else {
      thread_of[std::stoul(task.family->id_of_child(task.index))] = thread;
    }
  }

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

TEST_CASE("a later reader does not overtake a waiting writer, and free work passes both") {
  const Child reader = holding({{LockKind::read, "a"}});
  Driver driver({8, 8}, {reader, holding({{LockKind::exclusive, "a"}}), reader, holding({}), reader}, 8);
  CHECK(driver.running() == Running{0, 3});
  driver.finish(0);
  CHECK(driver.running() == Running{1, 3});
  driver.finish(1);
  CHECK(driver.running() == Running{2, 3, 4});
}

TEST_CASE("a scope takes its locks all at once, and is not starved by those who need one of them") {
  const Child a = holding({{LockKind::exclusive, "a"}});
  const Child b = holding({{LockKind::exclusive, "b"}});
  Driver driver({8, 8}, {a, b, holding({{LockKind::exclusive, "a"}, {LockKind::exclusive, "b"}}), a, b}, 8);
  driver.finish(0);
  CHECK(driver.running() == Running{1});
  driver.finish(1);
  CHECK(driver.running() == Running{2});
}

TEST_CASE("a writer whose place was taken keeps its turn against later readers") {
  // Two classes with one argument level each: the first has readers, the second the writer and free work.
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
