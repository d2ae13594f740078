#include <filesystem>

#include "settings/properties.hpp"
#include "support/harness.hpp"
#include "text/strings.hpp"

using argosy::detail::replace_all;

namespace {

std::string read_as(const std::string& bytes) {
  Strings pairs;
  for (const auto& entry : argosy::detail::parse_properties(bytes, "f"))
    pairs.push_back(argosy::detail::normalized_key(entry.key) + "=" + entry.value);
  return argosy::detail::join(pairs, "|");
}

std::string widened(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text)
    bytes += {static_cast<char>(big_endian ? unit >> 8 : unit), static_cast<char>(big_endian ? unit : unit >> 8)};
  return bytes;
}

std::string values_with(const Strings& words) {
  const auto body = [] {
    for (const char* key : {"a.flag", "a.env", "a.file", "a.only-env"})
      trace(argosy::this_test().config().get(key, "none"));
  };
  const Run result = run_body(body, words);
  return result.err + argosy::detail::join(result.trace, " ");
}

}  // namespace

TEST_CASE("a settings file reads the same in every encoding and with every line ending") {
  const std::string clean = "fail-fast=true|db.url=pg://h:1/é😀";
  const std::u16string wide = u"fail-fast = true\r\ndb.url = pg://h:1/é😀\r\n";
  for (const std::string& bytes : Strings{
           "fail-fast=true\ndb.url=pg://h:1/é😀",
           "\xEF\xBB\xBF"
           "fail-fast = true\r\ndb.url = pg://h:1/é😀\r\n\x1A",
           "fail-fast = true\rdb.url = pg://h:1/é😀\r",
           widened(u"\uFEFF" + wide, false),
           widened(u"\uFEFF" + wide, true),
           widened(wide, false),
           widened(wide, true),
           "FAIL_FAST: true\nDB.Url : pg://h:1/é😀",
           "# caf\xE9\n\n; b\n! c\n// d\n\t--fail-fast # why\n  db.url =\u00A0'pg://h:1/é😀' ; why",
           "[argosy]\n\"fail-fast\" = \u201Ctrue\u201D\n[DB] # own\nurl = \"pg://h:1/é😀\"",
       }) {
    CHECK(read_as(bytes) == clean);
  }
}

TEST_CASE("values keep backslashes, comment marks and other special characters") {
  CHECK(read_as("a.a = x#y\na.b = \"x # y\"\na.c = h=1;p=2\na.d = [fast]x\na.e = C:\\new\\\na.f = a, b\na.g =\na.h = "
                "\"say \"hi\"\"\na.i=#1") ==
        "a.a=x#y|a.b=x # y|a.c=h=1;p=2|a.d=[fast]x|a.e=C:\\new\\|a.f=a, b|a.g=|a.h=say \"hi\"|a.i=#1");
}

TEST_CASE("a printed value reads back as it was") {
  for (const std::string value : {"", " a ", "x\"y' #z", "\u2018a", "a ;b", "'"}) {
    CHECK(read_as("a.b = " + argosy::detail::property_value(value) + " # origin") == "a.b=" + value);
  }
}

TEST_CASE("a stored settings file is read completely") {
  const Run result = run<>({"--config", STORED "/argosy.properties", "--print-config"});
  for (const char* line :
       {"\njobs = 1.5x ", "\ntag = db & !slow ", "\nfail-fast = true ", "\nreport = junit=out/junit.xml ",
        "\nreport = json=out/run.jsonl ", "\ndb.url = postgres://localhost:5432/test ", "\ndb.password = \"a #b\" ",
        "\ncache.size = 64 "}) {
    CHECK_THAT(result.out, Contains(line));
  }
}

TEST_CASE("a wrong settings file names its line and the cause") {
  const Folder folder;
  const auto [bytes, cause] = GENERATE(table<std::string, std::string>({
      {"\n\nfail-fats = true", R"(f:3: fail-fats: unknown setting "fail-fats"; the nearest is "fail-fast")"},
      {"jobs = many", "f:1: jobs \"many\": expected a count"},
      {"jobs 4", "f:1: expected key = value"},
      {"= 4", "f:1: the key is missing"},
      {"a.b = \"open", "f:1: the value starts with a quote"},
      {"jobs = 2\nJOBS = 3", R"(f:2: "JOBS" is "3" here, and "2" in line 1)"},
      {"a.b = caf\xE9", R"(f:1: "a.b = caf\xe9" is not UTF-8)"},
      {"[db]\njobs = 2", "f:2: jobs is a setting of Argosy's"},
      {std::string("\xFF\xFEj\0o", 5), "looks like UTF-16, but is not valid"},
      {"argosy.jobs = 2", "have no prefix: write \"jobs\""},
      {"config = other", "cannot name another"},
      {std::string(2'000'000, '\n'), "is larger than 1 MiB"},
  }));
  const Run result = run<>({"--config", folder.write("f", bytes)});
  CHECK(result.exit_code == 2);
  CHECK_THAT(result.err, Contains(cause));
}

TEST_CASE("flags override environment variables, which override the settings file") {
  const Folder folder;
  const std::string file = folder.write("argosy.properties", "a.flag = file\na.env = file\na.file = file\n");
  const std::map<std::string, std::string> environment{
      {"ARGOSY_A_FLAG", "env"}, {"ARGOSY_A_ENV", "env"}, {"ARGOSY_A_FILE", ""}, {"ARGOSY_A_ONLY_ENV", "env"}};
  variables() = environment;
  CHECK(values_with({"--config", file, "-D", "a.flag=flag"}) == "flag env file env");
  variables() = {{"ARGOSY_CONFIG", file}};
  CHECK(values_with({}) == "file file file none");
  const std::filesystem::path start = std::filesystem::current_path();
  std::filesystem::current_path(folder.path);
  const std::string found = values_with({});
  std::filesystem::current_path(start);
  CHECK(found == "file file file none");
  CHECK_THAT(values_with({"--config", folder / "absent"}), Contains("cannot read") && Contains("absent"));
  variables() = {{"ARGOSY_JBOS", "2"}};
  CHECK_THAT(run_body([] {}).out,
             Contains("warning: ARGOSY_JBOS is no setting of Argosy's; did you mean ARGOSY_JOBS?"));
  variables() = {{"ARGOSY_JOBS", "0"}};
  CHECK_THAT(values_with({}), Contains("ARGOSY_JOBS \"0\": expected"));
}

TEST_CASE("--print-config shows where each value came from, as a file that gives the same values") {
  const Folder folder;
  const std::string file = folder.write("f", "jobs = 2\ntag = a\ntag = b\nretries = 1\nexclude = x\nmy.key = ' a # b'");
  variables() = {{"ARGOSY_RETRIES", "3"}, {"ARGOSY_JOBS", "3"}};
  const std::string text = run<>({"--config", file, "--print-config", "--jobs", "4", "--exclude", "y"}).out;
  std::string squeezed = text;
  while (squeezed.find("  ") != std::string::npos) squeezed = replace_all(squeezed, "  ", " ");
  CHECK_THAT(squeezed, Contains("jobs = 4 # --jobs\n") && Contains("retries = 3 # ARGOSY_RETRIES\n") &&
                           Contains("tag = b # " + file + ":3\n") && Contains("# fixture-cache = 32 # default\n"));
  CHECK(read_as(text) == "exclude=y|tag=a|tag=b|jobs=4|retries=3|my.key= a # b");
}
