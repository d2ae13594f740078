// fmt: a formatter is a type's own printer too.
#include <argosy/fmt.hpp>

#include <fmt/ranges.h>

#include <optional>

#include "failures.hpp"

using namespace argosy::matchers;

struct Version : std::vector<int> {
  using vector::vector;
};

template <>
struct fmt::formatter<Version> : fmt::formatter<fmt::string_view> {
  auto format(const Version& version, fmt::format_context& context) const {
    return fmt::format_to(context.out(), "v{}", fmt::join(version, "."));
  }
};

TEST_CASE("a formatter wins over the shape of the user's type, but not of a standard type") {
  const Version version{1, 2};
  HOLDS(version < Version{2});
  FAILS_WITH("values: v1.2 == v1.3\nversion = v1.2", CAPTURE(version); CHECK(version == Version{1, 3}));
  FAILS_WITH("value: v1.2\nexpected: contains 3", CHECK_THAT(version, contains(3)));
  PRINTS("[1.0, 2.0]", std::vector{1.0, 2.0});
  PRINTS("optional(v1.2)", std::optional(version));
}

NAMES_ARGUMENTS(Versions, ({"[1]", "[2, 1]"}), return {Version{1}, Version{2, 1}});
