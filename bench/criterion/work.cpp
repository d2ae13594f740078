// Each test has a process of its own, so no set-up can be shared.
#include <criterion/criterion.h>
#include <criterion/parameterized.h>

#include <algorithm>

#include "../work.hpp"

namespace {

criterion::parameters<int>& numbers(int count) {
  auto* values = new criterion::parameters<int>;
  for (int value = 0; value < std::max(1, count); ++value) values->push_back(value);
  return *values;
}

}  // namespace

ParameterizedTestParameters(set_ups, t) { return numbers(80); }

ParameterizedTest(int* /*value*/, set_ups, t) {
  set_up(size_of("set-ups"));
  exercise(size_of("set-ups"));
}

ParameterizedTestParameters(processes, t) { return numbers(size_of("processes")); }

ParameterizedTest(const int* value, processes, t) { cr_expect_geq(opaque(*value), 0); }

Test(checks, t) {
  for (int value = 0, count = size_of("checks"); value < count; ++value) cr_expect_eq(opaque(value), value);
}
