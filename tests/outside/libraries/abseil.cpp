// Abseil: statuses, hash containers, times and wide integers.
#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>
#include <absl/numeric/int128.h>
#include <absl/status/statusor.h>
#include <absl/strings/cord.h>
#include <absl/time/time.h>

#include "failures.hpp"

using namespace argosy::matchers;

TEST_CASE("statuses") {
  const absl::StatusOr<int> found = 1;
  const absl::StatusOr<int> missing = absl::NotFoundError("no row");
  HOLDS(found.status() == absl::OkStatus());
  FAILS_WITH("values: NOT_FOUND: no row == OK", CHECK(missing.status() == absl::OkStatus()));
  FAILS_WITH("values: ok(1) == error(NOT_FOUND: no row)", CHECK(found == missing));
}

TEST_CASE("containers and text") {
  using Ages = absl::flat_hash_map<std::string, int>;
  const absl::InlinedVector<int, 2> numbers{1, 2};
  const absl::string_view text = "a\tb";
  HOLDS(absl::Cord(text) == text);
  CHECK_THAT(text, starts_with("a") && equals(text));
  CHECK_THAT(Ages{{"a", 1}}, contains(std::pair("a", 1)));
  FAILS_WITH("values: {\"a\": 1} == {\"a\": 2}\nsizes: both 1\nchanged: \"a\": 1 against 2",
             CHECK(Ages{{"a", 1}} == Ages{{"a", 2}}));
  FAILS_WITH("value: [1, 2]\nexpected: contains 3", CHECK_THAT(numbers, contains(3)));
  FAILS_WITH(R"(values: "a\tb" == "a b")", CHECK(text == "a b"));
}

TEST_CASE("numbers and times") {
  const absl::Time start = absl::UnixEpoch();
  HOLDS((absl::uint128(1) << 64) > 1);
  CHECK_NEAR(start, start + absl::Seconds(1), absl::Seconds(2));
  FAILS_WITH("values: 18446744073709551616 == 0", CHECK(absl::MakeUint128(1, 0) == 0));
  FAILS_WITH("values: 1.5s < 1s\nstart = 1970-01-01T00:00:00+00:00", CAPTURE(start);
             CHECK(absl::Milliseconds(1500) < absl::Seconds(1)));
}

NAMES_ARGUMENTS(Values, ({"1m", "view", "OK"}), return {absl::Minutes(1), absl::string_view("view"), absl::OkStatus()});
