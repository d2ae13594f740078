#include <fmt/format.h>

#include <regex>

#include "events/events.hpp"
#include "report/reporters.hpp"
#include "support/harness.hpp"
#include "text/columns.hpp"
#include "text/strings.hpp"

using namespace std::chrono_literals;
using argosy::detail::Tick;

namespace {

constexpr int failing_line = __LINE__ + 5;
struct Mixed {
  ARGOSY_TEST_CLASS(Mixed);
  ARGOSY_ARGUMENT_SUPPLIER() { return {"it's", "down"}; }
  ARGOSY_BEFORE_ALL(const std::string& name) { ARGOSY_REQUIRE(name != "down"); }
  ARGOSY_TEST(bad)() { ARGOSY_FAIL("red\x1b[31m\n::error::##[error]"); }
  ARGOSY_TEST(good)() {}
};

struct Matrix {
  ARGOSY_TEST_CLASS(Matrix);
  ARGOSY_ARGUMENT_SUPPLIER() { return {"a", "b", "broken"}; }
  ARGOSY_BEFORE_EACH(const std::string& name) { ARGOSY_CHECK(name != "broken"); }
  ARGOSY_TEST(fine)() {}
  ARGOSY_TEST(wrong)() { ARGOSY_FAIL(); }
};

struct Chatty {
  ARGOSY_TEST_CLASS(Chatty, .parallel_arguments(8));
  ARGOSY_ARGUMENT_SUPPLIER() { return std::vector<int>(200); }
  ARGOSY_TEST(t)() {}
};

std::string without_times(const std::string& text) {
  return std::regex_replace(std::regex_replace(text, std::regex(R"([0-9.]+ m?s\b)"), "T"), std::regex(" +T\n"), " T\n");
}

struct Screen final : argosy::Sink {
  explicit Screen(std::size_t columns) : width(columns) {}
  void write(std::string_view text) override { last = text; }
  std::size_t terminal_width() const override { return width; }

  // Sends `event` to a console in the middle of a run, and returns what the console writes. In that run, one of four
  // tests has failed, and a set-up has been running since the first second.
  std::string after(const argosy::Event& event) {
    if (!console) {
      console = argosy::detail::make_console_reporter(*this, {.live = true});
      console->on_event(argosy::TestsExpected{4});
      console->on_event(argosy::TestFinished{{"C", "t", "a"}, argosy::Status::failed, {}, {}, {}, 1, {}, {}});
      console->on_event(argosy::StepStarted{{"C", {}, "日本語のデータベース"}, argosy::Step::before_all, {1s, {}, 2}});
    }
    last.clear();
    console->on_event(event);
    return last;
  }

  std::size_t width;
  std::string last;
  std::unique_ptr<argosy::Reporter> console;
};

}  // namespace

TEST_CASE("the console ends with the failures, a command for each, and the totals") {
  const std::string before_all = std::string(__FILE__) + ":" + std::to_string(failing_line - 1);
  const std::string test = std::string(__FILE__) + ":" + std::to_string(failing_line);
  const std::string failures = fmt::format(R"x(
Failures:

FAIL  Mixed/bad/it's
  {}: FAIL: red\x1b[31m
  ::error::##[error]
  rerun: tests -D 'a.b=c d' 'Mixed/bad/it'\''s'

FAIL  Mixed/(before_all)/down
  {}: REQUIRE(name != "down") failed
    values: "down" != "down"
  it kept 2 tests from running
  rerun: tests -D 'a.b=c d' 'Mixed/(before_all)/down'

)x",
                                           test, before_all);
  CHECK(without_times(run<Mixed>({"Mixed", "-D", "a.b=c d"}).out) ==
        fmt::format(R"x(FAIL  Mixed/bad/it's (T): {}: FAIL: red\x1b[31m
PASS  Mixed/good/it's (T)
FAIL  Mixed/(before_all)/down (T): {}: REQUIRE(name != "down") failed
{}Mixed   passed  failed skipped        time
  down       0       1       2 T
  it's       1       1       0 T

Finished in T
1 passed, 2 failed, 2 skipped
)x",
                    test, before_all, failures));
  CHECK(run<Mixed>({"Mixed", "-D", "a.b=c d", "--quiet"}).out == failures + "1 passed, 2 failed, 2 skipped\n");
}

TEST_CASE("the summary says when an argument failed everything, or a test failed everywhere") {
  CHECK_THAT(run<Matrix>({"--quiet"}).out,
             Catch::EndsWith("\nMatrix/*/broken: this argument failed all 2 tests that ran\n"
                             "Matrix/wrong: this test failed for all 3 arguments that ran it\n"
                             "\n2 passed, 4 failed, 0 skipped\n"));
}

TEST_CASE("--quiet, --verbose and --color change what the console prints") {
  CHECK(run<Chatty>({"--quiet"}).out == "200 passed, 0 failed, 0 skipped\n");
  CHECK(run<Chatty>({"-D", "QUIET=yes", "--color", "always"}).out ==
        "\033[32m200 passed, 0 failed, 0 skipped\033[0m\n");
  CHECK_THAT(without_times(run<Mixed>({"--verbose"}).out),
             Contains("      before_all Mixed/*/down: failed (T, thread 1)\n") &&
                 Contains("SKIP  Mixed/good/down: Mixed/(before_all)/down failed"));
}

TEST_CASE("the lines of concurrent results are not mixed") {
  const Run result = run<Chatty>();
  const auto lines = argosy::detail::split(result.out, '\n');
  const std::regex whole(R"(PASS  Chatty/t/0( \(\d+\))? \([0-9.]+ m?s\))");
  CHECK(std::count_if(lines.begin(), lines.end(),
                      [&](std::string_view line) { return std::regex_match(line.begin(), line.end(), whole); }) == 200);
}

TEST_CASE("on GitHub, text that looks like a workflow command is escaped") {
  variables() = {{"GITHUB_ACTIONS", "true"}};
  CHECK_THAT(run<Mixed>().out, Contains("\n  \\x3a:error::#\\x23[error]\n"));
}

TEST_CASE("on a terminal, a bar shows the progress and what is running, below the results") {
  Screen screen(80);
  const std::string bar =
      "[##########..............................] 1/4, 1 failed  3.5 s\n   2.5 s  C/*/日本語のデータベース "
      "(before_all)\n";
  const std::string erase = "\r\033[2A\033[J";
  CHECK(screen.after(Tick{3500ms}) == bar);
  CHECK(screen.after(argosy::Warning{"w"}) == erase + "warning: w\n" + bar);
  CHECK_THAT(screen.after(argosy::RunFinished{}), Catch::StartsWith(erase) && Catch::EndsWith("skipped\n"));
}

TEST_CASE("in a narrow window, no progress line wraps") {
  for (std::size_t width = 1; width < 70; ++width) {
    const std::string text = Screen(width).after(Tick{3500ms});
    for (const std::string_view line : argosy::detail::split(text, '\n'))
      CHECK(argosy::detail::count_columns(line) < width);
  }
  CHECK(Screen(24).after(Tick{3500ms}) == "1/4, 1 failed  3.5 s\n   2.5 s  C/*/日本語...\n");
}

TEST_CASE("in a log, a slow step gets a notice at growing intervals") {
  Screen log(0);
  CHECK(log.after(Tick{10s}).empty());
  CHECK(log.after(Tick{11s}) == "SLOW  C/*/日本語のデータベース is still in before_all after 10 s\n");
  CHECK(log.after(Tick{20s}).empty());
  CHECK_THAT(log.after(Tick{21s}), Contains("after 20 s"));
}
