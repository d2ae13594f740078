#include <argosy/matchers.hpp>

#include <ostream>
#include <stdexcept>

#include "support/harness.hpp"

namespace {

struct Silent {};

struct Coded : std::runtime_error {
  Coded() : std::runtime_error("plain") {}
  int code = 7;
};
std::ostream& operator<<(std::ostream& stream, const Coded& error) { return stream << "code " << error.code; }
struct MoreCoded : Coded {};

ARGOSY_REGISTER_EXCEPTION(Coded);

void boom() { throw std::out_of_range("too far"); }

void nested() {
  try {
    boom();
  } catch (...) {
    std::throw_with_nested(std::runtime_error("cannot load"));
  }
}

}  // namespace

TEST_CASE("an exception that escapes shows its type, message and causes") {
  CHECK(failures_of(nested) == "threw std::runtime_error: cannot load\n  caused by std::out_of_range: too far");
  CHECK(failures_of([] { throw Silent(); }) == "threw Silent");
  CHECK(failures_of([] { throw "text"; }) == "threw char const*: text");
  CHECK(failures_of([] { throw std::string("text"); }) == "threw std::string: text");
  CHECK(failures_of([] { throw MoreCoded(); }) == "threw MoreCoded: code 7");
}

TEST_CASE("an exception shows the last check and the INFO that it unwound, but not stale ones") {
  const int line = __LINE__ + 8;
  CHECK(failures_of([] {
          try {
            ARGOSY_INFO("stale");
            boom();
          } catch (const std::exception&) {
          }
          ARGOSY_INFO("row ", 3);
          ARGOSY_CHECK((boom(), true));
        }) ==
        "threw std::out_of_range: too far\n  last INFO that an exception unwound:\n    row 3\n  last check begun: "
        "CHECK((boom(), true)) at " __FILE__ ":" +
            std::to_string(line));
}

TEST_CASE("the checks on exceptions pass if the expected exception is thrown") {
  CHECK(failures_of([] {
          ARGOSY_REQUIRE_THROWS(boom());
          ARGOSY_REQUIRE_THROWS_AS(std::logic_error, boom());
          ARGOSY_REQUIRE_THROWS_AS(const Silent&, throw Silent());
          ARGOSY_REQUIRE_THROWS_WITH("too far", boom());
          ARGOSY_REQUIRE_THROWS_WITH(argosy::matchers::contains("far"), boom());
          ARGOSY_REQUIRE_NOTHROW(Silent());
        }) == "");
}

TEST_CASE("the checks on exceptions say what happened instead") {
  CHECK(failures_of([] { ARGOSY_CHECK_THROWS(Silent()); }) == "CHECK_THROWS(Silent()) failed\n  it threw nothing");
  CHECK(failures_of([] { ARGOSY_CHECK_THROWS_AS(Silent, boom()); }) ==
        "CHECK_THROWS_AS(Silent, boom()) failed\n  it threw std::out_of_range: too far");
  CHECK(failures_of([] { ARGOSY_CHECK_THROWS_WITH("too", boom()); }) ==
        "CHECK_THROWS_WITH(\"too\", boom()) failed\n  message of std::out_of_range: \"too far\"\n  expected: equals "
        "\"too\"");
  CHECK_THAT(failures_of([] { ARGOSY_CHECK_THROWS_WITH(argosy::matchers::ends_with("near"), boom()); }),
             Catch::EndsWith("message of std::out_of_range: \"too far\"\n  expected: ends with \"near\""));
  CHECK_THAT(failures_of([] { ARGOSY_CHECK_THROWS_WITH("", throw Silent()); }), Catch::EndsWith("it threw Silent"));
  CHECK(failures_of([] {
          ARGOSY_REQUIRE_NOTHROW(nested());
          ARGOSY_FAIL();
        }) ==
        "REQUIRE_NOTHROW(nested()) failed\n  it threw std::runtime_error: cannot load\n  caused by std::out_of_range: "
        "too far");
}

TEST_CASE("a failed REQUIRE is reported exactly once, whatever catches its exception") {
  const std::string only = "REQUIRE(false) failed";
  CHECK(failures_of([] {
          try {
            ARGOSY_REQUIRE(false);
          } catch (...) {
          }
        }) == only);
  const auto fails = [] { ARGOSY_REQUIRE(false); };
  CHECK(failures_of([&] { ARGOSY_CHECK_THROWS(fails()); }) == only);
  CHECK(failures_of([&] { ARGOSY_CHECK_THROWS_AS(std::exception, fails()); }) == only);
  CHECK(failures_of([&] { ARGOSY_CHECK_THROWS_WITH("x", fails()); }) == only);
  CHECK(failures_of([&] { ARGOSY_CHECK_NOTHROW(fails()); }) == only);
  CHECK(run_body([] { ARGOSY_CHECK_THROWS(ARGOSY_SKIP("inside")); }).results == Strings{"skipped Body/test"});
}
