// Boost: types that have the shape of a standard type, with or without a printer of their own.
#include <boost/dynamic_bitset.hpp>
#include <boost/logic/tribool.hpp>
#include <boost/multiprecision/cpp_int.hpp>
#include <boost/optional.hpp>
#include <boost/rational.hpp>
#include <boost/shared_ptr.hpp>
#include <boost/utility/string_view.hpp>

#include "failures.hpp"

using namespace argosy::matchers;
using boost::multiprecision::cpp_int;

TEST_CASE("numbers") {
  const cpp_int big = cpp_int(1) << 70;
  const boost::rational<int> half(1, 2);
  HOLDS(big - 1 < big);
  HOLDS(half < 1);
  CHECK_NEAR(big, big + 1, 1);
  FAILS_WITH("values: 1180591620717411303425 == 1\nhalf = 1/2", CAPTURE(half); CHECK(big + 1 == 1));
  FAILS_WITH("value: 1/2\nexpected: is greater than 1", CHECK_THAT(half, greater_than(1)));
}

TEST_CASE("vocabulary types") {
  boost::tribool unknown = boost::indeterminate;
  const boost::optional<int> one = 1;
  HOLDS(unknown || true);
  CHECK_FALSE(unknown == true);
  HOLDS(one != boost::none);
  FAILS_WITH("values: optional(1) == 2", CHECK(one == 2));
  FAILS_WITH("values: 0101 == 0110", CHECK(boost::dynamic_bitset<>(4, 5) == boost::dynamic_bitset<>(4, 6)));
  FAILS_WITH(R"(values: "a\n" == "b")", CHECK(boost::string_view("a\n") == "b"));
  FAILS_WITH("values: 0x… == nullptr", CHECK(boost::shared_ptr<char>(new char('x')) == nullptr));
}

NAMES_ARGUMENTS(Values, ({"7", "1/2", "2"}),
                return {cpp_int(7), boost::rational<int>(1, 2), boost::shared_ptr<int>(new int(1))});
