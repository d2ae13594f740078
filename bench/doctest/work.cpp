// doctest has no parameterised tests, and its documented stand-in takes quadratic time. So there is no "many" here.
#include <doctest/doctest.h>

#include "../work.hpp"

TEST_CASE("set-ups") {
  for (int argument = 0; argument < 8; ++argument) {
    set_up(size_of("set-ups"));
    for (int test = 0; test < 10; ++test) exercise(size_of("set-ups"));
  }
}

TEST_CASE("checks") {
  for (int value = 0, count = size_of("checks"); value < count; ++value) CHECK(opaque(value) == value);
}
