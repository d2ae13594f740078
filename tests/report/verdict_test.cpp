// Every report must show an interrupt, a blocked test and a lost teardown. These tests give each reporter the events
// that such a run produces.
#include "report/reporters.hpp"
#include "support/harness.hpp"

namespace {

using argosy::Failure;
using argosy::Status;
using argosy::Step;

struct TextSink final : argosy::Sink {
  void write(std::string_view piece) override { text += piece; }
  std::string text;
};

std::string report_of(const std::string& kind, const std::vector<argosy::Event>& events) {
  using namespace argosy::detail;
  TextSink sink;
  const auto reporter = kind == "console"  ? make_console_reporter(sink, {})
                        : kind == "github" ? make_github_reporter(sink, {})
                        : kind == "junit"  ? make_junit_reporter(sink, {})
                        : kind == "tap"    ? make_tap_reporter(sink)
                                           : make_html_reporter(sink, {});
  argosy::RunStarted start;
  start.program = start.command = "tests";
  reporter->on_event(start);
  for (const argosy::Event& event : events) reporter->on_event(event);
  return sink.text;
}

}  // namespace

TEST_CASE("every report shows an interrupt as a failure with its blocked tests, and offers no command to rerun it") {
  const auto [kind, failure_text, blocked_text] = GENERATE(table<std::string, std::string, std::string>({
      {"console", "FAIL  (run)\n  the run was interrupted\n", "it kept 1 test from running"},
      {"github", "::error title=(run)::the run was interrupted", "it kept 1 test from running"},
      {"junit", R"(<error message="the run was interrupted")", R"(<skipped message="interrupted by SIGINT">)"},
      {"tap", "not ok 2 - (run)", "ok 1 - Store/get # SKIP interrupted by SIGINT"},
      {"html", R"("interrupted":true)", R"x("blocked_by":"(run)")x"},
  }));
  const std::vector<Failure> failures{{Failure::Kind::framework, {}, "the run was interrupted"}};
  const std::string report = report_of(
      kind,
      {argosy::TestFinished{{"Store", "get", {}}, Status::skipped, {}, "interrupted by SIGINT", "(run)", 0, {}, {}},
       argosy::HookFailed{{}, Step::engine_end, failures, {}, {}, 130},
       argosy::RunFinished{.totals = {.failed = 1, .skipped = 1}, .signal = 2}});
  CHECK_THAT(report, Contains(failure_text) && Contains(blocked_text));
  CHECK_THAT(report, !Contains("tests '(run)'"));
}

TEST_CASE("every report shows a teardown that was never made up for as a failure of that hook") {
  const auto [kind, expected] = GENERATE(table<std::string, std::string>({
      {"console", "FAIL  Store/(after_all)/a\n  it was lost\n  rerun: tests 'Store/(after_all)/a'\n"},
      {"github", "::error title=Store/(after_all)/a::it was lost"},
      {"junit", R"(<error message="it was lost" type="after_all">)"},
      {"tap", "not ok 1 - Store/(after_all)/a"},
      {"html", R"("text":"it was lost","rerun":)"},
  }));
  const argosy::Subject argument{"Store", {}, "a"};
  const std::vector<Failure> failures{{Failure::Kind::crash, {}, "it was lost", Step::after_all}};
  CHECK_THAT(report_of(kind, {argosy::TeardownLost{argument, Step::after_all, {}, "Store/get/b"},
                              argosy::HookFailed{argument, Step::after_all, failures, {}, {}},
                              argosy::RunFinished{.totals = {.failed = 1}}}),
             Contains(expected));
}

TEST_CASE("the reports that show warnings also say when a lost teardown was made up for") {
  const std::string kind = GENERATE("console", "github", "tap", "html");
  CHECK_THAT(report_of(kind, {argosy::TeardownMadeUp{{"Store", {}, "a"}, Step::after_all, {}},
                              argosy::TeardownMadeUp{{}, Step::engine_end, "the fixture Pool"}, argosy::RunFinished{}}),
             Contains("a lost teardown has now run in another process: Store/(after_all)/a") &&
                 Contains("in another process: the destructor of the fixture Pool"));
}
