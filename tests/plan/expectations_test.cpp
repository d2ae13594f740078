// Known failures from options and from a file, and the update of that file, in the real engine. Crashes and stuck steps
// are in tests/outside/matrix/known_test.py.
#include <argosy/interceptor.hpp>

#include <chrono>
#include <set>
#include <thread>

#include "support/harness.hpp"

namespace {

// The ids "test/argument" for which Engines fails, and for which it fails only the next time.
std::set<std::string> broken_engines;
std::set<std::string> broken_once;

struct Engines {
  ARGOSY_TEST_CLASS(Engines);
  ARGOSY_ARGUMENT_SUPPLIER() { return {"pg", "lite-2", "lite-3"}; }
  ARGOSY_TEST(reads)(argosy::TestContext& context) { work(context); }
  ARGOSY_TEST(writes)(argosy::TestContext& context) { work(context); }

  static void work(argosy::TestContext& context) {
    const std::string id = context.name() + "/" + context.argument().name();
    trace(id);
    if (broken_engines.contains(id) || broken_once.erase(id) > 0) ARGOSY_FAIL("no");
  }
};

struct DeclaresKnown {
  ARGOSY_TEST_CLASS(DeclaresKnown, .stop_on_failure().retries(2));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"pg", "lite", "my"}; }
  ARGOSY_TEST(upserts, .known_failure("l*", "bug 12").known_failure("my", "bug 13"))(const std::string& engine) {
    trace(engine);
    ARGOSY_CHECK(engine != "lite");
    if (engine == "my") throw 1;
  }
  ARGOSY_TEST(depends, .depends_on("upserts"))() {}
  ARGOSY_TEST(later)() {}
};

struct FailsAroundBody : argosy::Interceptor {
  void after(argosy::Phase& phase) override {
    if (phase.step() == argosy::Step::test && phase.test_context()->name() == "interceptor") phase.fail("leaked");
  }
};

struct NeverProvided {};

struct NotForgiven {
  ARGOSY_TEST_CLASS(NotForgiven, .intercept<FailsAroundBody>());
  ARGOSY_BEFORE_EACH(argosy::TestContext& context) { ARGOSY_REQUIRE(context.name() != "set_up"); }
  ARGOSY_AFTER_EACH(argosy::TestContext& context) { ARGOSY_REQUIRE(context.name() != "teardown"); }
  ARGOSY_TEST(set_up)() {}
  ARGOSY_TEST(teardown)() { ARGOSY_FAIL("own"); }
  ARGOSY_TEST(interceptor)() {
    for (int count = 0; count < 150; ++count) ARGOSY_CHECK(count < 0);
  }
  ARGOSY_TEST(parameter)(NeverProvided& /*missing*/) {}
  ARGOSY_TEST(misuse)(argosy::TestContext& context) { static_cast<void>(context.map().get<int>("none")); }
  ARGOSY_TEST(fixture)(argosy::TestContext& context) {
    context.shared<int>("broken", []() -> int { throw 1; });
  }
  ARGOSY_TEST(unbound)() {
    std::thread([] { ARGOSY_CHECK(1 == 2); }).join();
  }
};

struct ManyResults {
  ARGOSY_TEST_CLASS(ManyResults);
  ARGOSY_TEST(passes, .known_failure("*", "old"))() {}
  ARGOSY_TEST(skips, .known_failure("*", "old"))() { ARGOSY_SKIP("not here"); }
  ARGOSY_TEST(many, .known_failure("*", "old"))() {
    for (int count = 0; count < 150; ++count) ARGOSY_CHECK(count < 0);
  }
  ARGOSY_TEST(does_not_fail, .should_fail().known_failure("*", "old"))() {}
  ARGOSY_TEST(late, .time_limit(std::chrono::milliseconds(1)))(argosy::TestContext& context) {
    while (!context.should_stop()) std::this_thread::yield();
  }
};

struct Grouped {
  ARGOSY_TEST_CLASS(Grouped);
  ARGOSY_ARGUMENT_SUPPLIER() { return {"pg", "lite"}; }
  ARGOSY_BEFORE_ALL(const std::string& engine) { trace(engine); }
  ARGOSY_TEST(rounds, .each({1, 2}))(int number) { ARGOSY_CHECK(number == 1); }
  struct Inner {
    ARGOSY_NESTED_CLASS(Inner, Grouped);
    ARGOSY_TEST(commits)() { ARGOSY_FAIL("no"); }
  };
};

struct FromAList {
  ARGOSY_TEST_CLASS(FromAList);
  ARGOSY_ARGUMENT_SUPPLIER(argosy::ClassContext& context) {
    return context.config().get_list<std::string>("db.names", {"a", "(agreement)"});
  }
  ARGOSY_TEST(t)(const std::string& name) { ARGOSY_CHECK(name == "a"); }
};

// Runs classes with an expectations file.
struct WithExpectations {
  WithExpectations() {
    broken_engines.clear();
    broken_once.clear();
  }

  template <class Class = Engines>
  Run expect(const std::string& text, Strings words = {}) {
    words.push_back("--expectations=" + folder.write("known", text));
    return run<Class>(words);
  }

  // Returns the updated file, and checks that a run with it passes.
  std::string update(const std::string& text, const Strings& words = {}) {
    Strings writing = words;
    writing.push_back("--write-expectations=" + folder / "known");
    expect(text, writing);
    std::string updated = folder.read("known");
    const Run second = expect(updated, writing);
    CHECK(second.exit_code == 0);
    CHECK_THAT(second.err, Contains("known is up to date"));
    return updated;
  }

  Folder folder;
};

}  // namespace

TEST_CASE("a known failure is not retried, stops nothing, keeps its failures and skips its dependants") {
  const Run result = run<DeclaresKnown>({"--fail-fast"});
  CHECK(result.exit_code == 0);
  CHECK(result.trace == Strings{"pg", "lite", "my"});
  CHECK(result.by_id.at("DeclaresKnown/upserts/pg").status == "passed");
  CHECK(result.by_id.at("DeclaresKnown/upserts/lite").status == "skipped");
  CHECK(result.by_id.at("DeclaresKnown/upserts/lite").skip_reason == "bug 12");
  CHECK(result.by_id.at("DeclaresKnown/upserts/my").skip_reason == "bug 13");
  CHECK_THAT(result.failure("DeclaresKnown/upserts/lite"), Contains("engine != \"lite\""));
  CHECK(result.by_id.at("DeclaresKnown/depends/lite").skip_reason ==
        "depends on DeclaresKnown/upserts/lite, which is a known failure");
  CHECK(result.by_id.at("DeclaresKnown/later/lite").status == "passed");
  CHECK(run<DeclaresKnown>({"DeclaresKnown/upserts/lite", "--skip-exit-code=77"}).exit_code == 77);
}

TEST_CASE_METHOD(WithExpectations, "a pass of a known failure names what to remove, and a skip stays a skip") {
  const Run result = expect<ManyResults>("fail ManyResults/late", {"--timeout-grace=1h"});
  CHECK(result.results == Strings{"failed ManyResults/passes", "skipped ManyResults/skips", "skipped ManyResults/many",
                                  "skipped ManyResults/does_not_fail", "failed ManyResults/late"});
  CHECK_THAT(result.failure("ManyResults/passes"),
             Contains("it passed, but is listed as a known failure: remove .known_failure(\"*\") at ") &&
                 Contains("expectations_test.cpp:"));
  CHECK(result.by_id.at("ManyResults/skips").skip_reason == "not here");
  CHECK_THAT(result.failure("ManyResults/late"), Contains("this result is \"timeout\", which the line \"fail ManyRes"));
  CHECK(expect<ManyResults>("timeout */late", {"*/late", "--forks=0", "--timeout-grace=1h"}).exit_code == 0);
  CHECK(expect<ManyResults>("pass */passes", {"*/passes"}).exit_code == 0);
  CHECK_THAT(expect("\nfail Engines/reads/pg").failure("Engines/reads/pg"),
             Contains("remove the line \"fail Engines/reads/pg\" at " + folder / "known:2"));
}

TEST_CASE_METHOD(WithExpectations, "only the failures of the body can be expected, and only those get a line") {
  const Run result = expect<NotForgiven>("fail NotForgiven", {"--write-expectations=" + folder / "new"});
  CHECK(result.by_id.size() == 7);
  for (const auto& [id, test] : result.by_id) {
    CAPTURE(id);
    CHECK(test.status == "failed");
  }
  CHECK(folder.read("new") == "fail NotForgiven\n");
  const Run first = run<NotForgiven>({"--write-expectations=" + folder / "first"});
  CHECK(folder.read("first").empty());
  CHECK_THAT(first.out + first.err, Contains("cannot be expected: NotForgiven/fixture, ") && Contains(" and 2 more"));
}

TEST_CASE_METHOD(WithExpectations, "the last matching line decides") {
  broken_engines = {"reads/lite-2", "writes/lite-2"};
  broken_once = {"writes/pg"};
  const Run result =
      expect("fail */*/lite-*\nflaky Engines/writes # races\nskip Engines/*/lite-3 # slow", {"--retries=1"});
  CHECK(result.exit_code == 0);
  CHECK(result.trace ==
        Strings{"reads/pg", "writes/pg", "writes/pg", "reads/lite-2", "writes/lite-2", "writes/lite-2"});
  CHECK(result.by_id.at("Engines/writes/pg").status == "flaky");
  CHECK(result.by_id.at("Engines/reads/lite-2").skip_reason == "listed at " + folder / "known:1");
  CHECK(result.by_id.at("Engines/writes/lite-2").skip_reason == "races");
  CHECK(result.by_id.at("Engines/writes/lite-2").failures.size() == 2);
  CHECK(result.by_id.at("Engines/reads/lite-3").skip_reason == "skipped by the expectations file: slow");
}

TEST_CASE_METHOD(WithExpectations, "a line can name all rows or a nested class, and can spare an argument its set-up") {
  const Run result = expect<Grouped>("fail Grouped/rounds\nfail Grouped/Inner/pg\nskip */*/lite\n",
                                     {"--write-expectations=" + folder / "known"});
  CHECK(result.trace == Strings{"pg"});
  CHECK(result.by_id.at("Grouped/rounds[1]/pg").status == "failed");
  CHECK(result.by_id.at("Grouped/rounds[2]/pg").status == "skipped");
  CHECK(result.by_id.at("Grouped/Inner.commits/pg").status == "skipped");
  CHECK_THAT(result.out + result.err, !Contains("matches no test"));
  CHECK(folder.read("known") ==
        "fail Grouped/rounds\nfail Grouped/Inner/pg\nskip */*/lite\npass Grouped/rounds[1]/pg\n");
}

TEST_CASE_METHOD(WithExpectations, "a line that matches no test draws a warning, whatever is selected") {
  const std::string text = "skip Engines/raeds\nskip Engines/writes/lite-3\nskip Engines/writes/my-*\n";
  const Run result = expect(text, {"Engines/reads/pg"});
  CHECK(result.exit_code == 0);
  CHECK_THAT(result.out + result.err, Contains("known:1: \"Engines/raeds\" matches no test") && !Contains("known:2") &&
                                          Contains("known:3: \"Engines/writes/my-*\" matches no test"));
  CHECK_THAT(expect(text, {"--list"}).err, Contains("known:1: ") && !Contains("known:3"));
}

TEST_CASE_METHOD(WithExpectations, "a file that cannot be used is an error before anything runs") {
  const std::string broken = folder.write("broken", "oops\n");
  for (const std::string& flag : {"--expectations=" + folder / "missing", "--expectations=" + broken,
                                  "--write-expectations=" + broken, "--write-expectations=" + broken + "/below"}) {
    CAPTURE(flag);
    const Run result = run<Engines>({flag});
    CHECK(result.exit_code == 2);
    CHECK(result.trace.empty());
  }
  CHECK(folder.read("broken") == "oops\n");
  CHECK(run<Engines>({"--expectations=" + folder / "new", "--write-expectations=" + folder / "new"}).exit_code == 0);
  CHECK(folder.names() == Strings{"broken", "new"});
}

TEST_CASE_METHOD(WithExpectations, "an update adds, changes and removes lines, and keeps the rest as it is") {
  broken_engines = {"reads/pg", "writes/pg"};
  CHECK(update("\xEF\xBB\xBF# engines\r\n  CRASH\tEngines/reads/pg # bug 1\r\n\r\nfail Engines/reads/lite-2 # bug 2\r\n"
               "flaky Engines/writes/lite-2\r\nskip Engines/*/lite-3\r\nfail Other/test",
               {"--forks=0"}) ==
        "\xEF\xBB\xBF# engines\r\n  fail\tEngines/reads/pg # bug 1\r\n\r\nflaky Engines/writes/lite-2\r\n"
        "skip Engines/*/lite-3\r\nfail Other/test\r\nfail Engines/writes/pg  # FAIL: no\r\n");
  CHECK(update("skip Engines\nfail Engines/reads/lite-2\n") == "skip Engines\npass Engines/reads/lite-2\n");
}

TEST_CASE_METHOD(WithExpectations, "a line with a wildcard gets exceptions until all its tests are seen to pass") {
  const std::string wildcard = "fail Engines/reads/lite-* # bug 12\n";
  broken_engines = {"reads/lite-2"};
  const std::string with_exception = wildcard + "pass Engines/reads/lite-3\n";
  CHECK(update(wildcard) == with_exception);
  CHECK(update(wildcard, {"*/*/lite-3"}) == with_exception);
  CHECK(update(wildcard, {"Engines/writes"}) == wildcard);
  broken_engines = {"reads/lite-2", "reads/lite-3"};
  CHECK(update(with_exception) == wildcard);
  broken_engines = {};
  CHECK(update(wildcard, {"--exclude=*/*/lite-2"}) == with_exception);
  CHECK(update(with_exception, {"Engines/reads"}).empty());
  CHECK(update(with_exception + "pass Engines/reads/lite-2\n").empty());
  CHECK(update("fail Engines/*/pg\n", {"Engines/reads"}) == "fail Engines/*/pg\npass Engines/reads/pg\n");
}

TEST_CASE_METHOD(WithExpectations, "a test that both fails and passes is written as flaky") {
  for (const char* flag : {"--repeat=2", "--retries=1"}) {
    broken_once = {"reads/pg"};
    CHECK(update("", {flag}) == "flaky Engines/reads/pg  # FAIL: no\n");
  }
  broken_once = {"reads/pg"};
  CHECK(update("fail Engines/reads/pg # bug\n", {"--repeat=2"}) == "flaky Engines/reads/pg # bug\n");
}

TEST_CASE_METHOD(WithExpectations, "an update keeps the lines of blocked tests, and leaves options to their author") {
  broken_engines = {"reads/pg"};
  const Run stopped = expect("fail */*/lite-*\n", {"--fail-fast", "--write-expectations=" + folder / "known"});
  CHECK(folder.read("known") == "fail */*/lite-*\nfail Engines/reads/pg  # FAIL: no\n");
  CHECK_THAT(stopped.out + stopped.err, Contains("no result for 5 blocked tests"));

  const Run declared = run<ManyResults>({"--exclude=*/late", "--write-expectations=" + folder / "new"});
  CHECK(folder.read("new").empty());
  CHECK_THAT(declared.out + declared.err, Contains("from the tests that pass now: ManyResults/passes\n"));
}

TEST_CASE_METHOD(WithExpectations, "a merge updates the file, and removes a wildcard only if no result is missing") {
  broken_engines = {"writes/pg"};
  const std::string old_line = "fail Engines/reads\n";
  const std::string new_line = "fail Engines/writes/pg  # FAIL: no\n";
  expect(old_line, {"--shard=1/2", "--report=json=" + folder / "1"});
  expect(old_line, {"--shard=2/2", "--report=json=" + folder / "2"});
  expect(old_line, {"*/*/pg", "--report=json=" + folder / "pg"});
  const std::string whole = folder.read("2");
  folder.write("cut", whole.substr(0, whole.find(R"({"event":"test_finished")")));
  const auto merged = [&](const Strings& names) {
    Strings words{"--write-expectations=" + folder.write("known", old_line), "--merge"};
    for (const std::string& name : names) words.push_back(folder / name);
    run<Engines>(words);
    return folder.read("known");
  };
  CHECK(merged({"1", "2"}) == new_line);
  CHECK(merged({"pg"}) == old_line + "pass Engines/reads/pg\n" + new_line);
  CHECK_THAT(merged({"1"}), Catch::StartsWith(old_line));
  CHECK_THAT(merged({"1", "cut"}), Catch::StartsWith(old_line));
  CHECK_THAT(expect("", {"--merge", folder / "pg"}).err, Contains("--expectations has no effect with --merge"));
}

TEST_CASE_METHOD(WithExpectations, "a line stays if a list or a pattern has left out some of its arguments") {
  const std::string line = "fail FromAList/t  # bug 7\n";
  const std::string writing = "--write-expectations=" + folder / "known";
  expect<FromAList>(line, {writing, "-D", "db.names=a"});
  CHECK_THAT(folder.read("known"), Catch::StartsWith(line));
  run<Engines>({"--report=json=" + folder / "whole"});
  run<FromAList>({"FromAList/t/a", "--report=json=" + folder / "part"});
  expect<FromAList>(line, {writing, "--merge", folder / "whole", folder / "part"});
  CHECK_THAT(folder.read("known"), Catch::StartsWith(line));
  expect<FromAList>("", {writing});
  CHECK(expect<FromAList>(folder.read("known")).exit_code == 0);
}

TEST_CASE_METHOD(WithExpectations, "a line that cannot mean what it says draws a warning") {
  CHECK_THAT(expect("skip Engines/*#1").out, Contains("known:1: the pattern ends before the #"));
  CHECK_THAT(expect("skip Engines/reads# later").out, !Contains("warning"));
  CHECK_THAT(expect("fail Engines/raeds").out, Contains("matches no test; the nearest id is 'Engines/reads'"));
  CHECK_THAT(expect("timeout Engines/reads", {"--forks=0"}).out, Contains("has no time limit"));
  CHECK_THAT(expect("timeout Engines/reads", {"--forks=0", "--timeout=1h"}).out, !Contains("has no time limit"));
}

TEST_CASE_METHOD(WithExpectations, "an unexpected pass fails after another test of its argument was retried") {
  broken_once = {"reads/pg"};
  CHECK(expect("fail Engines/writes/pg", {"--retries=1"}).by_id.at("Engines/writes/pg").status == "failed");
}
