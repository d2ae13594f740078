#include "workers/parent/class_queue.hpp"

#include "support/catch.hpp"

using argosy::detail::ClassQueue;

namespace {

using Positions = std::vector<std::size_t>;

ClassQueue::Obstacle lock_obstacle(const std::string& name) { return {ClassQueue::Obstacle::Kind::lock, name}; }

ClassQueue queue_of(std::size_t count) {
  ClassQueue queue;
  for (std::size_t position = 0; position < count; ++position) queue.add(position);
  return queue;
}

// Runs a round in which the classes that are not in `attempts` start, and returns the classes that were tried.
Positions tried(ClassQueue& queue, std::map<std::size_t, ClassQueue::Attempt> attempts) {
  Positions positions;
  queue.run_round([&](std::size_t position) {
    positions.push_back(position);
    return attempts[position];
  });
  return positions;
}

}  // namespace

TEST_CASE("a round tries the classes in order until an attempt ends it") {
  ClassQueue queue = queue_of(4);
  queue.remove(1);
  CHECK(tried(queue, {}) == Positions{0, 2, 3});
  CHECK(tried(queue, {{2, {{}, true}}}) == Positions{0, 2});
}

TEST_CASE("the classes behind one that meets its obstacle again are skipped, and the other classes are not") {
  ClassQueue queue = queue_of(5);
  const ClassQueue::Attempt needs_a{{lock_obstacle("a")}};
  CHECK(tried(queue, {{0, needs_a}, {2, needs_a}, {3, {{lock_obstacle("b")}}}, {4, needs_a}}) ==
        Positions{0, 1, 2, 3, 4});
  CHECK(tried(queue, {{0, {{lock_obstacle("c"), lock_obstacle("a")}}}}) == Positions{0, 1, 3});
  CHECK(tried(queue, {{2, needs_a}}) == Positions{0, 1, 2, 3});
}

TEST_CASE("a class that meets a new obstacle does not hold up the classes behind it") {
  ClassQueue queue = queue_of(2);
  tried(queue, {{0, {{lock_obstacle("a")}}}, {1, {{lock_obstacle("a")}}}});
  CHECK(tried(queue, {{0, {{lock_obstacle("b")}}}}) == Positions{0, 1});
}

TEST_CASE("classes that all need one lock cost three attempts each at most") {
  constexpr std::size_t count = 1'000;
  ClassQueue queue = queue_of(count);
  std::size_t attempts = 0;
  for (std::size_t first = 0; first < count; ++first) {
    queue.run_round([&](std::size_t position) {
      ++attempts;
      return position == first ? ClassQueue::Attempt{} : ClassQueue::Attempt{{lock_obstacle("a")}};
    });
    queue.remove(first);
  }
  CHECK(attempts >= count);
  CHECK(attempts <= 3 * count);
}
