// The text form of an expectations file.
#include "plan/expectation_file.hpp"

#include <argosy/error.hpp>

#include "plan/pattern.hpp"
#include "support/harness.hpp"
#include "text/strings.hpp"

namespace {

// Returns "keywords|pattern|why|origin" for each expectation.
Strings parsed_lines(std::string_view bytes) {
  Strings lines;
  for (const auto& line : argosy::detail::parse_expectations(bytes, "f").expectations)
    lines.push_back(argosy::detail::keywords_of(line.kinds) + "|" + line.pattern + "|" + line.why + "|" + line.origin);
  return lines;
}

}  // namespace

TEST_CASE("an expectations file reads the same however an editor has saved it") {
  using namespace std::string_literals;
  const Strings clean{"fail|Sql/upserts/lite-*|bug 12|f:2", "timeout|adds two numbers||f:4"};
  std::string utf16 = "\xFF\xFE";
  for (const char letter : "#\r\nfail Sql/upserts/lite-* # bug 12\r\n\r\ntimeout adds two numbers\r\n"s)
    utf16 += {letter, '\0'};
  for (const std::string& bytes : {
           "# a comment\nfail Sql/upserts/lite-*  # bug 12\n\ntimeout adds two numbers\n"s,
           "\xEF\xBB\xBF#\r\nFAIL\tSql/upserts/lite-*\t#\tbug 12 \r\n \t\r\n  Timeout  adds two numbers  "s,
           "\rfail Sql/upserts/lite-*#bug 12\r\rtimeout adds two numbers #\r\x1A"s,
           "\nfail \"Sql/upserts/lite-*\" # bug 12\n\ntimeout 'adds two numbers'\n"s,
           "\nfail\u00A0Sql/upserts/lite-*\u00A0# bug 12\u00A0\n\ntimeout \u201Cadds two numbers\u201D\n"s,
           utf16,
       }) {
    CAPTURE(bytes);
    CHECK(parsed_lines(bytes) == clean);
  }
  CHECK(parsed_lines("").empty());
  CHECK(parsed_lines("crash+Fail a # #1\nfail+pass \"b#2\" # caf\xE9") ==
        Strings{"fail+crash|a|#1|f:1", "flaky|b#2|caf\\xe9|f:2"});
}

TEST_CASE("a broken line of an expectations file is refused with its place") {
  const auto [line, message] = GENERATE(table<std::string, std::string>({
      {"fails A/b", "but found \"fails\"; did you mean \"fail\"?"},
      {"A/b", "expected fail, crash, timeout, flaky, skip or pass, but found \"A/b\""},
      {"fail+ A/b", "but found \"\""},
      {"skip+fail A/b", "skip cannot be combined"},
      {"fail", "the pattern is missing"},
      {"fail # why", "the pattern is missing"},
      {"fail \"\"", "the pattern is missing"},
      {"fail \"A/b # why", "does not end with one"},
      {"fail \"A/b\" why", "expected # and a reason after the quoted pattern, but found \"why\""},
      {"fail A/b/c/d", "at most three segments"},
      {"fail A/b\\", "lone backslash"},
      {"fail caf\xE9", "is not UTF-8"},
      {"fail A/(before_all)/x", "is not a test"},
      {"fail A/Inner.(after_all)", "is not a test"},
      {"fail A/b/(agreement)", "is not a test"},
      {"crash (run)", "is not a test"},
  }));
  CHECK_THROWS_WITH(parsed_lines("skip A\n\n" + line + "\n"), Catch::StartsWith("f:3: ") && Contains(message));
}

TEST_CASE("a written line matches exactly the name that it was written for") {
  using namespace argosy::detail;
  const std::string name = GENERATE(as<std::string>(), "plain", "a # b", " lead", "trail ", "\"quoted\"", "'a'",
                                    "a\\\"#", "ends in \\", "a*?/b", "tab\t", "\u00A0", "\u201Cx", "\xFF", "a\nb");
  CAPTURE(name);
  const std::string line = expectation_line(result_kind::crash, argosy::id_of({name, {}, {}}), "why\nnot");
  const ExpectationFile file = parse_expectations(line, "f");
  REQUIRE(file.expectations.size() == 1);
  CHECK(Pattern(file.expectations[0].pattern).class_name.literal() == name);
  CHECK(file.expectations[0].why == "why\\nnot");
}
