// GLM: small plain structs with anonymous unions, and printers that are templates over the stream.
#define GLM_ENABLE_EXPERIMENTAL
#include <glm/gtx/io.hpp>
#include <glm/vec2.hpp>

#include "failures.hpp"

using namespace argosy::matchers;

TEST_CASE("vectors") {
  glm::ivec2 a(1, 2);
  glm::ivec2 b(1, 3);
  HOLDS(a != b);
  HOLDS(a + a == 2 * a);
  CHECK_THAT(std::vector{a, b}, contains(b));
  FAILS_WITH("values: [        1,        2] == [        1,        3]", CHECK(a == b));
  FAILS_WITH("value: 2\nexpected: equals 3\nb = [        1,        3]", CAPTURE(b); CHECK_THAT(a.y, equals(b.y)));
}

NAMES_ARGUMENTS(Vectors, ({"[        1,        2]"}), return glm::ivec2(1, 2));
