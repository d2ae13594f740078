#include <catch2/catch.hpp>

#include <random>

#include "text/glob.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"
#include "text/values.hpp"

using namespace argosy::detail;
using namespace std::chrono_literals;

TEST_CASE("globs match whole names, by characters") {
  CHECK(Glob("a*b?").matches("a--b-bé"));
  CHECK_FALSE(Glob("a??").matches("aé"));
  CHECK_FALSE(Glob("a").matches("ab"));
  CHECK_FALSE(Glob("*a*a*a*a*a*a*a*a*a*a*a*a*b").matches(std::string(10'000, 'a')));
}

TEST_CASE("any name, once escaped, is one segment that matches just itself") {
  std::mt19937 random(1);
  const std::string alphabet("ab/\\*?\n\0x\xc3\xa9\xff", 12);
  for (int turn = 0; turn < 5000; ++turn) {
    std::string name(random() % 6, ' ');
    for (char& letter : name) letter = alphabet[random() % alphabet.size()];
    const std::string escaped = escape_name(name);
    CAPTURE(escaped);
    REQUIRE(Glob(escaped).literal() == name);
    REQUIRE(Glob(escaped).matches(name));
    REQUIRE(split_segments(escaped + "/x").size() == 2);
    REQUIRE(visible_line(escaped) == escaped);
  }
}

TEST_CASE("broken UTF-8 and controls become visible, and good text stays") {
  CHECK(visible("é😀\n\t\r\x1b\xc0\x80\xed\xa0\x80\xc2\x9b\xe2\x82") ==
        "é😀\n\t\\r\\x1b\\xc0\\x80\\xed\\xa0\\x80\\u{9b}\\xe2\\x82");
  CHECK(shorten("aéé", 4) == "aé...");
}

TEST_CASE("durations need a unit") {
  CHECK(parse_duration("1.5s") == Nanoseconds(1500ms));
  CHECK(parse_duration("2 min") == Nanoseconds(2min));
  CHECK(parse_duration("0") == Nanoseconds(0));
  for (const char* bad : {"", "5", "s", "-1s", "1..2s", "1e3s", "5 apples", "99999999999999h"})
    CHECK_FALSE(parse_duration(bad));
}
