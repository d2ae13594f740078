// Tests that the command line's values arrive unchanged. Each version of CLI11 gives a meaning to other texts.
#include "settings/command_line.hpp"

#include "support/harness.hpp"

namespace {

// Returns each setting as "key=value", followed by the patterns.
Strings parsed(Strings words) {
  words.insert(words.begin(), "tests");
  const argosy::detail::CommandLine line = argosy::detail::parse_command_line(words);
  Strings result;
  for (const argosy::detail::SettingEntry& entry : line.entries) result.push_back(entry.key + "=" + entry.value);
  result.insert(result.end(), line.patterns.begin(), line.patterns.end());
  return result;
}

Strings odd_values() {
  Strings values{"[[aabb]]", "[[]]", "[a,b]", "[]",   "{}",    "%%",           "%",          "%41", "%4", "++",
                 "\"a b\"",  "'a'",  "`a`",   " a ",  "a\\n",  "B\"(\\x41)\"", "'B\"(a)\"'", "a=b", "a=", "=",
                 "/a",       "@a",   "true",  "0x10", "1_000", "é\xff"};
  for (int byte = 1; byte < 256; ++byte) {
    if (byte != '-') values.emplace_back(2, static_cast<char>(byte));
  }
  return values;
}

}  // namespace

TEST_CASE("a value or a pattern arrives unchanged, however it is written") {
  for (const std::string& value : odd_values()) {
    CHECK(parsed({"--exclude", value, value, "--exclude=" + value, "-D", "a.b=" + value, "-Da.c=" + value,
                  "--fail-fast=" + value, value, "--", value}) == Strings{"exclude=" + value, "exclude=" + value,
                                                                          "a.b=" + value, "a.c=" + value,
                                                                          "fail-fast=" + value, value, value, value});
  }
}

TEST_CASE("the word after a flag is its value, even if it is empty or looks like a flag") {
  for (const std::string value : {"", "-", "-a", "-1", "--jobs", "--jobs=2", "--help"})
    CHECK(parsed({"--exclude", value, "--quiet", ""}) == Strings{"exclude=" + value, "quiet=true", ""});
}
