// GMP: numbers whose operators return expression templates.
#include <gmpxx.h>

#include "failures.hpp"

using namespace argosy::matchers;

TEST_CASE("integers and fractions") {
  mpz_class big("100000000000000000000");
  const mpq_class third(1, 3);
  HOLDS(big + 1 > big);
  HOLDS(0 < big);
  HOLDS((big & (mpz_class(1) << 20)) != 0);
  HOLDS(third * 3 == 1);
  CHECK_NEAR(third, 0.33, 0.01);
  CHECK_THAT(big, greater_than(1) && equals(big));
  FAILS_WITH("values: 200000000000000000000 == 1\nthird = 1/3", CAPTURE(third); CHECK(big * 2 == 1));
  FAILS_WITH("values: 1/3 and 1\nthey are 2/3 apart, which is more than 1/3", CHECK_NEAR(third, 1, third));
  FAILS_WITH("value: 1/3\nexpected: is at least 1/2", CHECK_THAT(third, at_least(mpq_class(1, 2))));
}

NAMES_ARGUMENTS(Numbers, ({"7", "1/2"}), return {mpz_class(7), mpq_class(1, 2)});
