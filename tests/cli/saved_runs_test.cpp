#include <fmt/format.h>

#include <filesystem>
#include <iostream>

#include "support/harness.hpp"
#include "text/strings.hpp"

namespace {

bool healthy = false;

struct Backends {
  ARGOSY_TEST_CLASS(Backends, .parallel_arguments(2).lock("one", argosy::per_test));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"up", "do/wn\xff", "leaks"}; }
  ARGOSY_BEFORE_ALL(const std::string& name) {
    std::cout << "starting " << name;
    ARGOSY_REQUIRE((healthy || !name.starts_with("do")));
  }
  ARGOSY_TEST(x, .retries(1))(const std::string& name) {
    std::cerr << "\x1b\xc3" << std::string(300, '\xfe');
    ARGOSY_INFO("\xff</script>");
    ARGOSY_CHECK((healthy || name != "up"));
  }
  ARGOSY_TEST(y)() { ARGOSY_SKIP("\xff" + std::string(300, '\xfe')); }
  ARGOSY_AFTER_ALL(const std::string& name) { ARGOSY_CHECK((healthy || name != "leaks")); }
};

template <char Name>
struct Timed {
  ARGOSY_TEST_CLASS(Timed, .name(std::string(1, Name)).parallel_tests(2));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3}; }
  ARGOSY_TEST(x)() {}
  ARGOSY_TEST(y)() {}
};
template struct Timed<'A'>;
template struct Timed<'B'>;

const std::string start =
    "{\"format\":1}\n"
    R"({"event":"run_started","program":"p","command":"p","started_at_ms":0})"
    "\n";
const std::string end = R"({"event":"run_finished","passed":0,"failed":0,"skipped":0,"flaky":0,"duration_ns":9})"
                        "\n";

std::string passed(const std::string& id, int duration = 1) {
  return fmt::format(
      R"({{"event":"test_finished","id":"{}","status":"passed","attempts":1,"start_ns":0,"duration_ns":{},"thread":1}})"
      "\n",
      id, duration);
}

std::string scope(const std::string& id, int duration) {
  return fmt::format(R"({{"event":"scope_finished","id":"{}","start_ns":0,"duration_ns":{},"thread":1}})"
                     "\n",
                     id, duration);
}

}  // namespace

TEST_CASE("a report made from a saved file equals the one made live") {
  const Folder folder;
  const Strings kinds{"console", "junit", "json", "tap", "github", "trace", "html"};
  Strings live{"--seed", "5", "--repeat", "2"};
  Strings saved{"--merge", folder / "live.json"};
  for (const std::string& kind : kinds) {
    live.push_back("--report=" + kind + "=" + folder / "live." + kind);
    saved.push_back("--report=" + kind + "=" + folder / "saved." + kind);
  }
  healthy = false;
  CHECK(run<Backends>(live).exit_code == 1);
  CHECK(run<>(saved).exit_code == 1);
  for (const std::string& kind : kinds) CHECK(folder.read("saved." + kind) == folder.read("live." + kind));
}

TEST_CASE("--failed-from reruns the failures, what a hook blocked, and what lies below a failed teardown") {
  const Folder folder;
  const std::string report = folder / "r.jsonl";
  healthy = false;
  run<Backends>({"--report", "json=" + report});
  CHECK(run<Backends>({"--failed-from", report, "--list-arguments", "*/x"}).out ==
        "Backends/x/up\nBackends/x/do\\/wn\\xff\nBackends/x/leaks\n");
  CHECK(run<Backends>({"--failed-from", report, "--list-arguments", "*/*/up"}).out == "Backends/x/up\n");
  healthy = true;
  CHECK(run<Backends>({"--failed-from", report, "--report", "json=" + report}).sorted_results() ==
        Strings{"passed Backends/x/do\\/wn\\xff", "passed Backends/x/leaks", "passed Backends/x/up",
                "skipped Backends/y/do\\/wn\\xff", "skipped Backends/y/leaks"});
  const Run nothing = run<Backends>({"--failed-from", report});
  CHECK(nothing.exit_code == 3);
  CHECK_THAT(nothing.err, Contains("no failure to rerun"));
}

TEST_CASE("--durations-from starts the longest first, and the unknown before them") {
  const Folder folder;
  const std::string report = folder.write("r", start + scope("A", 5) + scope("B", 9) + scope("B/*/1", 2) +
                                                   scope("B/*/2", 7) + passed("B/x/1", 1) + passed("B/y/2", 6) + end);
  const Strings results = run<Timed<'A'>, Timed<'B'>>({"--durations-from", report, "--max-threads", "1"}).results;
  CHECK(Strings(results.begin(), results.begin() + 7) == Strings{"passed B/y/3", "passed B/x/3", "passed B/y/2",
                                                                 "passed B/x/2", "passed B/y/1", "passed B/x/1",
                                                                 "passed A/x/1"});
}

TEST_CASE("--merge makes one report of many, also in the place of one of them") {
  const Folder folder;
  const std::string first = folder.write("1", start + passed("A/x") + end);
  const std::string second = folder.write("2", "\xEF\xBB\xBF" + start +
                                                   "\r\n"
                                                   R"({"event":"from_a_later_release"})"
                                                   "\r\n" +
                                                   passed("A/x") + passed("B") + end);
  const Run result = run<>({"--merge", first, second, "--report", "json=" + first, "--report", "junit"});
  CHECK(result.exit_code == 0);
  CHECK_THAT(result.out, Contains(R"(name="x" )") && Contains(R"(name="x [run 2]" )") &&
                             Contains(R"(<testsuites name="p" tests="3")"));
  CHECK_THAT(folder.read("1"), Contains(R"("thread":2)") && Contains(R"("passed":3,)"));
  CHECK(run<>({"--merge", folder.write("empty", start + end)}).exit_code == 3);
  CHECK_THAT(run<>({"--merge", first, "--tag", "db"}).err, Contains("--tag has no effect with --merge"));
}

TEST_CASE("a cut-off report gives its whole lines and a warning, and a merge with it cannot pass") {
  const Folder folder;
  const std::string whole = start + passed("A/x/1") + passed("A/y/1") + end;
  for (std::size_t size = start.find('\n'); size < whole.size() - 1; ++size) {
    const Run result = run<>({"--merge", folder.write("cut", whole.substr(0, size))});
    REQUIRE(result.exit_code == 1);
    REQUIRE_THAT(result.out, Contains("warning: ") && Contains("is cut off"));
    REQUIRE(result.by_id.contains("A/x/1") == (size + 1 >= (start + passed("A/x/1")).size()));
  }
  CHECK_THAT(run<Timed<'A'>>({"--durations-from", folder / "cut"}).out, Contains("is cut off") && Contains("6 passed"));
}

TEST_CASE("a file that is no usable report is refused, with its line") {
  const Folder folder;
  const auto [bytes, cause] = GENERATE(table<std::string, std::string>({
      {"", "r: it is empty"},
      {start + argosy::detail::replace_all(end, R"("failed":0)", R"("failed":1)"), "lines are missing"},
      {"<testsuites/>\n", "r:1: this is not a readable JSON report"},
      {"\xFF\xFE{", "UTF-16"},
      {"{\"format\":2}\n", "it has format 2, and this release of Argosy reads formats up to 1"},
      {start + "garbage\n" + end, "r:3: the line is not a JSON object"},
      {start + std::string(100'000, '[') + "\n", "r:3: it is nested more than 16 deep"},
      {start + R"({"event":"test_finished","id":"A","status":"great"})"
               "\n",
       R"(r:3: "status" cannot be "great")"},
      {start + passed("A/*x") + end, "is no id"},
      {start + passed("A", -1) + end, "\"duration_ns\" cannot be -1"},
      {"{\"format\":1}\n" + passed("A"), "one run_started event"},
      {start + end + passed("A"), "follows the end of the run"},
  }));
  for (const char* flag : {"--merge", "--failed-from", "--durations-from"}) {
    const Run result = run<Timed<'A'>>({flag, folder.write("r", bytes), "--report", "junit=" + folder / "out"});
    CHECK(result.exit_code == 2);
    CHECK_THAT(result.err, Contains(cause));
    CHECK(folder.names() == Strings{"r"});
  }
}

TEST_CASE("a missing, huge or endless file is refused") {
  const Folder folder;
  CHECK_THAT(run<>({"--merge", folder / "absent"}).err, Contains("No such file"));
  std::filesystem::resize_file(folder.write("huge", ""), std::uintmax_t{5} << 30U);
  CHECK_THAT(run<>({"--merge", folder / "huge"}).err, Contains("is larger than 4096 MiB"));
  CHECK_THAT(run<>({"--merge", "/dev/zero"}).err, Contains("the line is longer than 64 MiB"));
}
