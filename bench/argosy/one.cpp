#include <argosy/argosy.hpp>

TEST_CASE("one") { CHECK(1 + 1 == 2); }
