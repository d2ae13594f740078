#include <argosy/error.hpp>

#include "support/catch.hpp"

#include <random>

#include "text/columns.hpp"
#include "text/decoding.hpp"
#include "text/escapes.hpp"
#include "text/glob.hpp"
#include "text/strings.hpp"
#include "text/values.hpp"

using namespace argosy::detail;
using namespace std::chrono_literals;

TEST_CASE("a glob matches the whole name, and ? matches a character, not a byte") {
  CHECK(Glob("a*b?").matches("a--b-bé"));
  CHECK_FALSE(Glob("a??").matches("aé"));
  CHECK_FALSE(Glob("a").matches("ab"));
  CHECK_FALSE(Glob("*a*a*a*a*a*a*a*a*a*a*a*a*b").matches(std::string(10'000, 'a')));
}

TEST_CASE("any name, once escaped, is one segment that matches only that name") {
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
    REQUIRE(escape_for_one_line(escaped) == escaped);
  }
}

TEST_CASE("invalid UTF-8 and control characters are escaped, and other text is kept") {
  CHECK(escape_controls("é😀\n\t\r\x1b\xc0\x80\xed\xa0\x80\xc2\x9b\xe2\x82") ==
        "é😀\n\t\\r\\x1b\\xc0\\x80\\xed\\xa0\\x80\\u{9b}\\xe2\\x82");
}

TEST_CASE("shortening a text never splits a character") {
  CHECK(shorten("aéé", 4) == "aé...");
  CHECK(count_columns("a日本e\u0301") == 6);
  CHECK(fit_columns("日本語です", 8) == "日本...");
}

TEST_CASE("a word for a shell is quoted only as far as it needs to be") {
  CHECK(quote_for_shell("a/b-1") == "a/b-1");
  CHECK(quote_for_shell("") == "''");
  CHECK(quote_for_shell("it's é") == R"('it'\''s é')");
  CHECK(quote_for_shell("a\n'") == R"($'a\012\047')");
}

TEST_CASE("UTF-16 is decoded, and a surrogate without its partner is an error") {
  using namespace std::string_view_literals;
  CHECK(decode_text("\xFE\xFF\xD8\x3D\xDE\x00\x00\r\x00\n"sv) == "😀\n");
  CHECK_THROWS_AS(decode_text("\xFE\xFF\xD8\x3D\x00\n"sv), argosy::Error);
  CHECK_THROWS_AS(decode_text("\xFE\xFF\xDE\x00\xDE\x00"sv), argosy::Error);
  CHECK_THROWS_AS(decode_text("\xFE\xFF\xDE\x00"sv), argosy::Error);
}

TEST_CASE("durations need a unit") {
  CHECK(parse_duration("1.5s") == Nanoseconds(1500ms));
  CHECK(parse_duration("2 min") == Nanoseconds(2min));
  CHECK(parse_duration("0") == Nanoseconds(0));
  for (const char* bad : {"", "5", "s", "-1s", "1..2s", "1e3s", "5 apples", "99999999999999h"})
    CHECK_FALSE(parse_duration(bad));
}
