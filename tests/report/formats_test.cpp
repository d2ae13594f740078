// Tests the text of each report format for a stored run. tests/outside/reports/consumers_test.py gives the reports to
// real tools.
#include <filesystem>
#include <fstream>
#include <sstream>

#include "support/harness.hpp"

namespace {

struct One {
  ARGOSY_TEST_CLASS(One);
  ARGOSY_TEST(t)() { trace("ran"); }
  ARGOSY_AFTER_ALL() { trace("torn down"); }
};

std::function<void()> during_the_run;

struct Peeking {
  ARGOSY_TEST_CLASS(Peeking);
  ARGOSY_TEST(t)() { during_the_run(); }
};

struct Many {
  ARGOSY_TEST_CLASS(Many);
  ARGOSY_ARGUMENT_SUPPLIER() { return std::vector<int>(25); }
  ARGOSY_TEST(t)() { ARGOSY_FAIL(); }
};

struct Dotted {
  ARGOSY_TEST_CLASS(Dotted, .name("v1.2.3 parses"));
  ARGOSY_TEST(first, .name("a.b"))() {}
  ARGOSY_TEST(second, .name("a.b [run 2]"))() {}
};

struct DotLeaders {
  ARGOSY_TEST_CLASS(DotLeaders, .name("v1\u20242.3 parses"));
  ARGOSY_TEST(t, .name("a.b"))() {}
};

std::string stored(const std::string& name) {
  return (std::ostringstream() << std::ifstream(STORED "/" + name).rdbuf()).str();
}

}  // namespace

TEST_CASE("a stored format 1 report is read completely, and each format shows it as expected") {
  const std::string kind = GENERATE("console", "junit", "tap", "github", "trace");
  const Run result = run<>({"--merge", STORED "/format-1.jsonl", "--report", kind});
  CHECK(result.out == stored("expected." + kind));
  CHECK(result.exit_code == 1);
}

TEST_CASE("a stored format 1 report is unchanged by merging it into a new JSON report") {
  const auto events = [](const std::string& text) { return text.substr(text.find('\n')); };
  CHECK(events(run<>({"--merge", STORED "/format-1.jsonl", "--report", "json"}).out) ==
        events(stored("format-1.jsonl")));
}

TEST_CASE("stored shards are read completely, with a crash, a time limit and an interrupt") {
  const std::string first = STORED "/format-1-shard-1.jsonl";
  const Run result = run<>({"--merge", first, STORED "/format-1-shard-2.jsonl"});
  CHECK(result.results == Strings{"failed Store/crashes/a", "failed Store/is_late/a", "passed Store/passes/a",
                                  "passed Store/crashes/b", "passed Store/is_late/b", "skipped Store/passes/b",
                                  "failed (run)"});
  CHECK_THAT(result.failure("(run)"), Contains("was interrupted"));
  CHECK_THAT(run<>({"--merge", first, "--report=json"}).out, Contains(R"("kind":"crash")") &&
                                                                 Contains(R"("kind":"timeout")") &&
                                                                 Contains("shard 2/2 of tests is missing"));
}

TEST_CASE("GitHub gets no more annotations than it shows") {
  const std::string out = run<Many>({"--report", "github"}).out;
  std::size_t annotations = 0;
  for (std::size_t at = out.find("::error "); at != std::string::npos; at = out.find("::error ", at + 1)) ++annotations;
  CHECK(annotations == 10);
  CHECK_THAT(out, Contains("\n::error title=Argosy::and 16 more: see the log\n"));
}

TEST_CASE("a JUnit class name has no dot at which Jenkins could split it, and each test case stays unique") {
  const std::string xml = run<Dotted, DotLeaders>({"--report", "junit", "--repeat", "2"}).out;
  CHECK_THAT(xml, Contains("<testsuite name=\"tests/v1.2.3 parses\""));
  for (const std::string name : {"a.b", "a.b [run 2]", "a.b [run 2] [run 2]", "a.b [run 2] [run 3]"})
    CHECK_THAT(xml, Contains("classname=\"v1\u20242\u20243 parses\" name=\"" + name + "\""));
  CHECK_THAT(xml, Contains("classname=\"v1\\xe2\\x80\\xa42\u20243 parses\" name=\"a.b\""));
}

TEST_CASE("a run removes the old report when it starts, creates folders, and writes the new one atomically") {
  const Folder folder;
  folder.write("old.xml", "an old pass");
  const std::filesystem::path start = std::filesystem::current_path();
  std::filesystem::current_path(folder.path);
  during_the_run = [&] {
    ARGOSY_CHECK_FALSE(std::filesystem::exists("old.xml") || std::filesystem::exists("new/deep/r.jsonl"));
    std::filesystem::current_path(start);
  };
  CHECK(run<Peeking>({"--report", "junit=old.xml", "--report", "json=new/deep/r.jsonl"}).exit_code == 0);
  CHECK(folder.names() == Strings{"new", "old.xml"});
  CHECK_THAT(folder.read("old.xml"), Catch::EndsWith("</testsuites>\n"));
  CHECK_THAT(folder.read("new/deep/r.jsonl"),
             Catch::StartsWith("{\"format\":1,") && Contains(R"("event":"test_finished","id":"Peeking/t")"));
}

TEST_CASE("a report that could not be written is refused before any test runs") {
  const Folder folder;
  const auto [words, cause] = GENERATE_REF(table<Strings, std::string>({
      {{"--report", "xml"}, "expected one of console, junit, json, tap, github, trace, html"},
      {{"--report", "junit="}, "expected a file's name"},
      {{"--report", "junit=/dev/null/r.xml"}, "cannot write \"/dev/null/r.xml\": Not a directory"},
      {{"--report", "junit=/proc/r.xml"}, "cannot write \"/proc/r.xml\""},
      {{"--report", "junit=."}, "Is a directory"},
      {{"--report", "tap", "--report", "json=/dev/stdout"}, "two reports go to the standard output"},
  }));
  const Run result = run<One>(words);
  CHECK(result.exit_code == 2);
  CHECK_THAT(result.err, Contains(cause));
  CHECK(result.trace.empty());
}

TEST_CASE("two reports cannot share a file, and the error leaves no old report in it") {
  const Folder folder;
  CHECK_THAT(run<One>({"--report", "tap=" + folder.write("r", "old"), "--report", "json=" + folder / "./r"}).err,
             Contains("two reports go to"));
  CHECK(!std::filesystem::exists(folder / "r"));
}

TEST_CASE("a failed write fails the run, but teardowns still run and other reports show the failure") {
  const Folder folder;
  const Run result = run<One>({"--report", "json=/dev/full", "--report", "tap=" + folder / "r.tap"});
  CHECK(result.exit_code == 1);
  CHECK(result.err == "error: cannot write \"/dev/full\": No space left on device\n");
  CHECK(result.trace == Strings{"ran", "torn down"});
  CHECK_THAT(folder.read("r.tap"), Contains("\nok 1 - One/t\nnot ok 2 - (run)\n") && Contains("No space left"));
}
