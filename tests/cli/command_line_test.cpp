#include <algorithm>

#include "settings/settings.hpp"
#include "support/harness.hpp"
#include "text/strings.hpp"

namespace {

struct KeyValue {
  ARGOSY_TEST_CLASS(KeyValue, .tag("db"));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"wal", "rollback"}; }
  ARGOSY_TEST(round_trip)() {}
  ARGOSY_TEST(reopen, .tag("slow"))() {}
};

struct Single {
  ARGOSY_TEST_CLASS(Single);
  ARGOSY_TEST(round_trip, .tag("flaky"))() {}
};

ARGOSY_TEST_CASE("adds") {}

struct Odd {
  ARGOSY_TEST_CLASS(Odd, .name("-o/d*d"));
  ARGOSY_ARGUMENT_SUPPLIER() {
    return {"*",       "?",    "a",     "a/b",   "a\\b",        "a\\",
            "",        " ",    "[a,b]", "it's",  "line\nbreak", std::string("nul\0", 4),
            "\x1b[0m", "\xff", "é",     "\u200b"};
  }
  ARGOSY_TEST(t, .name("?"))() {}
  ARGOSY_TEST(u)() {}
};

ARGOSY_TEST_CASE("[a,b]") {}

Run run_all(const Strings& words) { return run<KeyValue, Single>(words, {"adds"}); }

std::string chosen(const Strings& words) {
  Strings ids;
  for (const std::string& line : run_all(words).results) ids.push_back(line.substr(line.find(' ') + 1));
  return argosy::detail::join(ids, " ");
}

}  // namespace

TEST_CASE("patterns select by segment") {
  CHECK(chosen({"Single"}) == "Single/round_trip");
  CHECK(chosen({"*/round_trip"}) == "KeyValue/round_trip/wal KeyValue/round_trip/rollback Single/round_trip");
  CHECK(chosen({"*/*/wal"}) == "KeyValue/round_trip/wal KeyValue/reopen/wal");
  CHECK(chosen({"Key*/re?pen/*back", "adds"}) == "KeyValue/reopen/rollback adds");
  CHECK(chosen({"*/*/*"}) == chosen({}));
  CHECK(chosen({"KeyValue/(before_all)/wal"}) == chosen({"*/*/wal"}));
  CHECK(chosen({"--exclude", "*/*/wal", "KeyValue", "--exclude=*/reopen"}) == "KeyValue/round_trip/rollback");
}

TEST_CASE("--tag selects by expression") {
  CHECK(chosen({"--tag", "db & !(slow | flaky)"}) == "KeyValue/round_trip/wal KeyValue/round_trip/rollback");
  CHECK(chosen({"--tag", "flaky|db&slow", "--exclude", "*/*/wal"}) == "KeyValue/reopen/rollback Single/round_trip");
  CHECK(chosen({"--tag", "!db", "--tag", "!flaky"}) == "adds");
  CHECK(chosen({"--tag", "!db\u00A0&\u00A0!flaky"}) == "adds");
}

TEST_CASE("a printed id, given back, selects exactly that test") {
  const Run all = run<Odd>({}, {"[a,b]"});
  REQUIRE(all.by_id.size() == 33);
  for (const auto& [id, result] : all.by_id) {
    CHECK(run<Odd>({"--", id}, {"[a,b]"}).results == Strings{"passed " + id});
    CHECK(run<Odd>({"--exclude=" + id}, {"[a,b]"}).by_id.size() == 32);
  }
  CHECK(run<Odd>({"[a,b]"}, {"[a,b]"}).results == Strings{"passed [a,b]"});
  CHECK(all.by_id.contains(R"(-o\/d\*d/\?/line\nbreak)"));
}

TEST_CASE("a pattern that selects nothing gets exit 3 and the nearest id") {
  const auto [pattern, nearest] =
      GENERATE(table<std::string, std::string>({{"KeyValu", "KeyValue"},
                                                {"reopen", "KeyValue/reopen"},
                                                {"KeyValue.reopen", "KeyValue/reopen"},
                                                {"Single/roundtrip", "Single/round_trip"},
                                                {"*/reopn", "KeyValue/reopen"},
                                                {"KeyValue/reopen/wall", "KeyValue/reopen/wal"},
                                                {"Single/round_trip/x", "Single/round_trip"}}));
  for (const Strings& words : {Strings{pattern}, Strings{pattern, "adds"}, Strings{pattern, "--list-arguments"}}) {
    const Run result = run_all(words);
    CHECK(result.exit_code == 3);
    CHECK(result.err == "error: no test matches '" + pattern + "'; the nearest id is '" + nearest + "'\n");
  }
}

TEST_CASE("filters that leave nothing get exit 3") {
  CHECK(run_all({"--tag", "slwo"}).exit_code == 3);
  CHECK_THAT(run_all({"--tag", "slwo"}).err, Contains(R"(none has the tag "slwo"; the nearest is "slow")"));
  CHECK(run_all({"--exclude", "*", "--list"}).exit_code == 3);
  CHECK(run_all({"KeyValue", "--exclude", "*/*/*l*"}).exit_code == 3);
}

TEST_CASE("bad usage gets exit 2 and one line with the cause") {
  const auto [words, cause] = GENERATE(table<Strings, std::string>({
      {{"--job", "2"}, "unknown flag \"--job\"; did you mean --jobs?"},
      {{"-x"}, "unknown flag \"-x\""},
      {{"--jobs", "0"}, "--jobs \"0\": expected a count of at least 1"},
      {{"--jobs", "many"}, "--jobs \"many\": expected"},
      {{"--jobs", "-1"}, "--jobs \"-1\": expected"},
      {{"--jobs", "nanx"}, "--jobs \"nanx\": expected"},
      {{"--jobs", "99999999999999999999999"}, "expected a count"},
      {{"--jobs"}, "--jobs needs a value"},
      {{"--tag=", "adds"}, "--tag= needs a value"},
      {{"--tag", ""}, "expected a tag at the end"},
      {{"--tag", "db &"}, "expected a tag at the end"},
      {{"--tag", "db slow"}, "expected & or | at position 4"},
      {{"--tag", "(db"}, "expected &, | or ) at the end"},
      {{"--tag", std::string(100'000, '(')}, "nested more than 100 deep"},
      {{"--tag", std::string(100'000, '!')}, "nested more than 100 deep"},
      {{"--color", "sometimes\n"}, "expected auto, always or never"},
      {{"--repeat", "0"}, "at least 1"},
      {{"--jitter", "20"}, "expected a duration"},
      {{"--fail-fast=perhaps"}, "expected true or false"},
      {{"-D", "db.url"}, "expected KEY=VALUE"},
      {{"-D", "job=2"}, R"(unknown setting "job"; the nearest is "jobs")"},
      {{"a/b/c/d"}, "at most three segments"},
      {{"a\\"}, "lone backslash"},
      {{""}, "it is empty"},
      {{"--list", "--list-arguments"}, "exclude each other"},
  }));
  const Run result = run_all(words);
  CHECK(result.exit_code == 2);
  CHECK(result.out.empty());
  CHECK_THAT(result.err, Catch::StartsWith("error: ") && Contains(cause));
  CHECK(std::count(result.err.begin(), result.err.end(), '\n') == 1);
}

TEST_CASE("--help has every flag and examples, and --version the version") {
  const Run help = run_all({"--help"});
  for (const auto& spec : argosy::detail::setting_specs())
    CHECK_THAT(help.out, Contains("  --" + std::string(spec.name) + " "));
  CHECK_THAT(help.out, Contains("Examples:\n  tests KeyValue"));
  CHECK(help.results.empty());
  CHECK_THAT(run_all({"--version"}).out, Catch::Matches(R"(Argosy \d+\.\d+\.\d+\n)"));
}
