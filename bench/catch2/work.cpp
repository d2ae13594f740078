#include <catch2/catch.hpp>

#include <set>

#include "../work.hpp"

TEST_CASE("set-ups") {
  static std::set<int> ready;
  if (ready.insert(GENERATE(range(0, 8))).second) set_up(size_of("set-ups"));
#define DEFINE(n) \
  SECTION(#n) { exercise(size_of("set-ups")); }
  TEN_TIMES(DEFINE)
#undef DEFINE
}

TEST_CASE("many") {
  const int value = GENERATE(range(0, size_of("many")));
#define DEFINE(n) \
  SECTION(#n) { CHECK(opaque(value) >= 0); }
  TEN_TIMES(DEFINE)
}

TEST_CASE("checks") {
  for (int value = 0, count = size_of("checks"); value < count; ++value) CHECK(opaque(value) == value);
}
