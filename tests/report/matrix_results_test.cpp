// Tests how each report shows known failures, differences between arguments, and the hooks of nested classes. The
// events come from a stored run, so the reports are the same as after --merge.
#include "support/harness.hpp"

namespace {

std::string matrix_report(Strings words) {
  words.insert(words.end(), {"--merge", STORED "/matrix.jsonl"});
  const Run result = run<>(words);
  CHECK(result.exit_code == 1);
  return result.out;
}

}  // namespace

TEST_CASE("the console shows a known failure with its reason and its headline, and counts it above the totals") {
  const std::string end = "1 known failure, counted as skipped\n3 passed, 2 failed, 2 skipped\n";
  CHECK_THAT(matrix_report({}),
             Contains("KNOWN Sql/upserts/lite (2 ms): bug #12\n      sql.cpp:7: CHECK(upserted) failed\n") &&
                 !Contains("the details") && Catch::EndsWith(end));
  CHECK_THAT(matrix_report({"--quiet"}), !Contains("KNOWN") && Catch::EndsWith(end));
  CHECK_THAT(matrix_report({"--verbose"}),
             Contains("Known failures:\n\nKNOWN Sql/upserts/lite: bug #12\n  sql.cpp:7: CHECK(upserted) failed\n"
                      "    the details\n  rerun: ./sql Sql/upserts/lite\n"));
}

TEST_CASE("the table of arguments has a column for known failures, and counts the time of a nested class once") {
  CHECK_THAT(matrix_report({}), Contains("Sql     passed  failed   known skipped        time\n"
                                         "  lite       1       0       1       0       20 ms\n"
                                         "  pg         2       1       0       1       30 ms\n"));
}

TEST_CASE("the console gives a difference and a nested hook their rerun commands") {
  CHECK_THAT(matrix_report({}),
             Contains("FAIL  Sql/sorts/(agreement): sql.cpp:9: the arguments differ\n") &&
                 Contains("rerun: ./sql 'Sql/sorts/(agreement)'\n") &&
                 Contains("  it kept 1 test from running\n  rerun: ./sql 'Sql/Inner.(before_all)/pg'\n"));
}

TEST_CASE("TAP marks a known failure with TODO") {
  CHECK_THAT(matrix_report({"--report", "tap"}),
             Contains("\nnot ok 1 - Sql/upserts/lite # TODO bug \\x2312\n  ---\n  message: \"sql.cpp:7: CHECK") &&
                 Contains("severity: todo") && Contains("\nnot ok 5 - Sql/Inner.(before_all)/pg\n") &&
                 Contains("\nnot ok 7 - Sql/sorts/(agreement)\n"));
}

TEST_CASE("in JUnit a known failure is skipped and keeps its failures, and a difference is a failure") {
  CHECK_THAT(matrix_report({"--report", "junit"}),
             Contains(R"(tests="7" failures="1" errors="1" skipped="2" time="0.050")") &&
                 Contains("<skipped message=\"known failure: bug #12\">known failure: bug #12\n"
                          "sql.cpp:7: CHECK(upserted) failed\n  the details</skipped>") &&
                 Contains("name=\"sorts/(agreement)\" time=\"0.000\">\n      <failure ") &&
                 Contains("name=\"Inner.(before_all)/pg\" time=\"0.001\">\n      <error "));
}

TEST_CASE("GitHub gets a notice for a known failure, and an error for a difference") {
  CHECK_THAT(matrix_report({"--report", "github"}),
             Contains("::notice file=sql.cpp,line=7,title=Sql/upserts/lite is a known failure::bug #12%0Asql.cpp:7") &&
                 Contains("::error file=sql.cpp,line=9,title=Sql/sorts/(agreement)::") &&
                 !Contains("::error file=sql.cpp,line=7"));
}

TEST_CASE("the trace has the reason of a known failure, a slice for a nested class, and a mark for a difference") {
  CHECK_THAT(matrix_report({"--report", "trace"}),
             Contains(R"("known":"bug #12")") && Contains(R"("name":"Sql/Inner.*/pg","cat":"class")") &&
                 Contains(R"json("ph":"i","s":"p","cat":"agreement","name":"Sql/sorts/(agreement)")json"));
}
