#include <gtest/gtest.h>

#include <set>

#include "../work.hpp"

struct SetUps : testing::TestWithParam<int> {
  void SetUp() override { set_up(size_of("set-ups")); }
};

// Keeps each set-up for the following tests, as a careful user of GoogleTest would.
struct CachedSetUps : testing::TestWithParam<int> {
  void SetUp() override {
    static std::set<int> ready;
    if (ready.insert(GetParam()).second) set_up(size_of("set-ups"));
  }
};

struct Many : testing::TestWithParam<int> {};

#define DEFINE(n)                                              \
  TEST_P(SetUps, T##n) { exercise(size_of("set-ups")); }       \
  TEST_P(CachedSetUps, T##n) { exercise(size_of("set-ups")); } \
  TEST_P(Many, T##n) { EXPECT_GE(opaque(GetParam()), 0); }
TEN_TIMES(DEFINE)

INSTANTIATE_TEST_SUITE_P(All, SetUps, testing::Range(0, 8));
INSTANTIATE_TEST_SUITE_P(All, CachedSetUps, testing::Range(0, 8));
INSTANTIATE_TEST_SUITE_P(All, Many, testing::Range(0, std::max(1, size_of("many"))));

TEST(Checks, Pass) {
  for (int value = 0, count = size_of("checks"); value < count; ++value) EXPECT_EQ(opaque(value), value);
}
