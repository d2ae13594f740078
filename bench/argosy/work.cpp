#include <argosy/argosy.hpp>
#include <argosy/bind.hpp>

#include <numeric>
#include <vector>

#include "../work.hpp"

namespace {

struct SetUps {
  TEST_CLASS(SetUps, .parallel_arguments(8));
  ARGUMENT_SUPPLIER() { return {0, 1, 2, 3, 4, 5, 6, 7}; }
  BEFORE_ALL() { set_up(size_of("set-ups")); }
#define DEFINE(n) \
  TEST(t##n)() { exercise(size_of("set-ups")); }
  TEN_TIMES(DEFINE)
#undef DEFINE
};

struct Many {
  TEST_CLASS(Many);
  ARGUMENT_SUPPLIER() {
    std::vector<int> values(static_cast<std::size_t>(size_of("many")));
    std::iota(values.begin(), values.end(), 0);
    return values;
  }
#define DEFINE(n) \
  TEST(t##n)(int value) { CHECK(opaque(value) >= 0); }
  TEN_TIMES(DEFINE)
};

struct Busy {
  TEST_CLASS(Busy, .parallel_arguments(2));
  ARGUMENT_SUPPLIER() { return {0, 1, 2, 3, 4, 5, 6, 7}; }
  TEST(t)(int start) {
    auto state = static_cast<unsigned>(start);
    for (int left = size_of("busy"); left > 0; --left) state = (state ^ (state >> 7U)) * 2'654'435'761U + 1;
    CHECK(opaque(static_cast<int>(state >> 1U)) >= 0);
  }
};

// In this order the arguments take 6 units of time. With the longest first they take 4, which is the least possible.
struct Uneven {
  TEST_CLASS(Uneven, .parallel_arguments(3));
  ARGUMENT_SUPPLIER() { return {1, 1, 1, 1, 1, 1, 1, 1, 4}; }
  TEST(t)(int units) { exercise(units * size_of("uneven")); }
};

void check_many_times(int count) {
  for (int value = 0; value < count; ++value) CHECK(opaque(value) == value);
}

}  // namespace

TEST_CASE("checks") { check_many_times(size_of("checks")); }

TEST_CASE("checks on two threads") {
  const std::jthread other(argosy::bind([] { check_many_times(size_of("checks") / 2); }));
  check_many_times(size_of("checks") / 2);
}
