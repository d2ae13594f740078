// Eigen: expression templates, and matrices that have the members of complex numbers and of ranges.
#include <Eigen/Core>

#include "failures.hpp"

using namespace argosy::matchers;

TEST_CASE("vectors and matrices") {
  Eigen::Vector2d a(1, 2);
  const Eigen::Vector2d b(1, 3);
  Eigen::MatrixXi identity = Eigen::MatrixXi::Identity(2, 2);
  HOLDS(a == a);
  HOLDS(a + a == 2 * a);
  HOLDS(identity.transpose() == identity);
  HOLDS((a.array() <= b.array()).all());
  CHECK_THAT(a, elements_are(1.0, 2.0) && !equals(b));
  FAILS_WITH("left:  1\n       2\nright: 1\n       3", CHECK(a == b));
  FAILS_WITH("values: 1 0 == 0 1\nidentity = 1 0\n           0 1", CAPTURE(identity);
             CHECK(identity.row(0) == identity.row(1)));
  FAILS_WITH("value: 1\n       2\nexpected: equals 1\n          3", CHECK_THAT(a, equals(b)));
}

TEST_CASE("a vector that is too long to print shows its first difference") {
  const Eigen::RowVectorXi zeros = Eigen::RowVectorXi::Zero(1000);
  std::string start;
  while (start.size() < 400) start += "0 ";
  FAILS_WITH(
      "left:  " + start + "...\nright: " + start + "...\nsizes: both 1000\nfirst difference at index 900: 0 against 1",
      CHECK(zeros == Eigen::RowVectorXi(Eigen::RowVectorXi::Unit(1000, 900))));
}

NAMES_ARGUMENTS(Rows, ({"1 2", "3 4"}), return {Eigen::RowVector2i(1, 2), Eigen::RowVector2i(3, 4)});
