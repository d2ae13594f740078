#include <thread>

#include "support/harness.hpp"

namespace {

// Fails if any other test runs concurrently.
void alone() {
  ARGOSY_CHECK(signals().enter("running") == 1);
  signals().enter("alone");
  for (int turn = 0; turn < 50; ++turn) std::this_thread::yield();
  signals().leave("alone");
  signals().leave("running");
}

// Waits until `count` tests have come to the meeting, and fails if a test that must be alone runs concurrently.
void overlap_others(const std::string& meeting = "none", int count = 1) {
  signals().enter("running");
  signals().meet(meeting, count);
  ARGOSY_CHECK(signals().inside("alone") == 0);
  signals().leave("running");
}

struct Readers {
  ARGOSY_TEST_BASE(Readers, .parallel_tests(5));
  ARGOSY_TEST(r1)() { overlap_others("readers", 4); }
  ARGOSY_TEST(r2)() { overlap_others("readers", 4); }
  ARGOSY_TEST(r3)() { overlap_others("readers", 4); }
  ARGOSY_TEST(r4)() { overlap_others("readers", 4); }
  ARGOSY_TEST(writer, .lock("a"))() { alone(); }
};

struct ReadLockPerTest : Readers {
  ARGOSY_TEST_CLASS(ReadLockPerTest, .read_lock("a", argosy::per_test));
};

struct HeldByClass {
  ARGOSY_TEST_CLASS(HeldByClass, .parallel_tests(5).read_lock("a").order(1));
  ARGOSY_PREPARE() { signals().enter("class"); }
  ARGOSY_TEST(r1, .read_lock("a"))() { overlap_others("readers", 2); }
  ARGOSY_TEST(r2, .read_lock("a"))() { overlap_others("readers", 2); }
  ARGOSY_TEST(w1, .lock("a"))() { alone(); }
  ARGOSY_TEST(w2, .lock("a"))() { alone(); }
  ARGOSY_CONCLUDE() { signals().leave("class"); }
};

ARGOSY_TEST_CASE("outside reader", .read_lock("a")) { ARGOSY_CHECK(signals().inside("class") == 0); }

struct Limited {
  ARGOSY_TEST_CLASS(Limited, .parallel_arguments(6).limit("db", 2, argosy::per_argument));
  ARGOSY_ARGUMENT_SUPPLIER() { return std::vector<int>(6); }
  ARGOSY_BEFORE_ALL() { signals().enter("db"); }
  ARGOSY_TEST(t)() { signals().meet("two", 2); }
  ARGOSY_AFTER_ALL() { signals().leave("db"); }
};

struct IsolatedAmongLocks {
  ARGOSY_TEST_CLASS(IsolatedAmongLocks, .parallel_tests(3).parallel_arguments(2).lock("own"));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3}; }
  ARGOSY_TEST(locked, .lock(argosy::resources::environment))() { overlap_others(); }
  ARGOSY_TEST(isolated, .isolated())() { alone(); }
  ARGOSY_TEST(reader, .read_lock("b"))() { overlap_others(); }
};

ARGOSY_TEST_CASE("isolated case", .isolated()) { alone(); }
ARGOSY_TEST_CASE("isolated case 2", .isolated()) { alone(); }
ARGOSY_TEST_CASE("holds a lock", .lock("c").order(0)) { overlap_others(); }
ARGOSY_TEST_CASE("free first", .order(0)) { overlap_others("free", 2); }
ARGOSY_TEST_CASE("later free") { overlap_others("free", 2); }

ARGOSY_TEST_CASE("1 holder", .lock("x")) { signals().await("free ran"); }
ARGOSY_TEST_CASE("2 waiter", .lock("x")) {}
ARGOSY_TEST_CASE("3 free") { signals().raise("free ran"); }

struct Devices {
  ARGOSY_TEST_CLASS(Devices, .parallel_arguments(2).lock("declared", argosy::per_test));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"left", "left", "right"}; }
  ARGOSY_LOCK_PROVIDER(argosy::LockRequest& request, const std::string& device) {
    trace(request.argument().name() + "/" + std::string(request.test_name()));
    if (request.is_test()) request.lock(device);
  }
  ARGOSY_TEST(t)() { alone(); }
};

struct Boards {
  ARGOSY_TEST_CLASS(Boards, .parallel_arguments(2));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"left", "left", "right"}; }
  ARGOSY_LOCK_PROVIDER(argosy::LockRequest& request, const std::string& board) { request.lock(board); }
  ARGOSY_BEFORE_ALL(const std::string& board) { signals().enter(board); }
  ARGOSY_TEST(t)() { signals().meet("both boards", 2); }
  ARGOSY_AFTER_ALL(const std::string& board) { signals().leave(board); }
};

struct FailingProvider {
  ARGOSY_TEST_CLASS(FailingProvider, .limit("n", 2, argosy::per_test));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3}; }
  ARGOSY_LOCK_PROVIDER(argosy::LockRequest& request, int number) {
    if (number == 1) throw std::runtime_error("no such device");
    if (number == 2 && request.test_name() == "x") request.limit("n", 3);
  }
  ARGOSY_BEFORE_ALL(int number) { trace(std::to_string(number)); }
  ARGOSY_TEST(x)() {}
  ARGOSY_TEST(y)() {}
};

struct ProviderFailsForSkippedTest {
  ARGOSY_TEST_CLASS(ProviderFailsForSkippedTest, .stop_on_failure());
  ARGOSY_LOCK_PROVIDER(argosy::LockRequest& request) { ARGOSY_CHECK_FALSE(request.test_name().starts_with("refused")); }
  ARGOSY_TEST(skips)() { ARGOSY_SKIP(); }
  ARGOSY_TEST(refused, .depends_on("skips"))() {}
  ARGOSY_TEST(refused_too)() {}
};

struct Crossed {
  ARGOSY_TEST_CLASS(Crossed, .parallel_arguments(2));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"a", "b"}; }
  ARGOSY_LOCK_PROVIDER(argosy::LockRequest& request, const std::string& own) {
    request.lock(request.is_test() == (own == "a") ? "b" : "a");
  }
  ARGOSY_BEFORE_ALL() { signals().meet("both hold", 2); }
  ARGOSY_TEST(t)() {}
  ARGOSY_AFTER_ALL() { trace("after_all"); }
};

struct Upgrading {
  ARGOSY_TEST_CLASS(Upgrading, .read_lock("u").parallel_tests(2));
  ARGOSY_LOCK_PROVIDER(argosy::LockRequest& request) {
    if (request.is_test()) request.lock("u");
  }
  ARGOSY_TEST(x)() { alone(); }
  ARGOSY_TEST(y)() { alone(); }
};

struct Chain {
  ARGOSY_TEST_CLASS(Chain, .parallel_tests(4));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"good", "bad"}; }
  ARGOSY_TEST(last, .depends_on("middle"))(const std::string& name) { ARGOSY_CHECK(signals().inside("middle " + name) == 1); }
  ARGOSY_TEST(middle, .depends_on("first"))(const std::string& name) {
    ARGOSY_CHECK(signals().inside("first " + name) == 1);
    signals().raise("middle " + name);
  }
  ARGOSY_TEST(first)(const std::string& name) {
    ARGOSY_CHECK(name == "good");
    signals().raise("first " + name);
  }
  ARGOSY_TEST(unrelated)() {}
};

struct Stopping {
  ARGOSY_TEST_CLASS(Stopping, .stop_on_failure());
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2}; }
  ARGOSY_TEST(x)(int number) { ARGOSY_CHECK(number == 2); }
  ARGOSY_TEST(y)() {}
  ARGOSY_AFTER_ALL() { trace("after_all"); }
};

}  // namespace

TEST_CASE("with per_test, four readers overlap and the writer is alone") {
  CHECK_THAT(run<ReadLockPerTest>().out, Contains("5 passed, 0 failed"));
}

TEST_CASE("without per_test the class holds its children's locks, and they take turns if they conflict") {
  CHECK_THAT(run<HeldByClass>({"--jobs", "8"}, {"outside reader"}).out, Contains("5 passed, 0 failed"));
}

TEST_CASE("a limit admits that many and no more") {
  CHECK_THAT(run<Limited>().out, Contains("6 passed, 0 failed"));
  CHECK(signals().most("db") == 2);
}

TEST_CASE("isolated tests run alone, also among tests that hold locks") {
  const Strings cases{"isolated case", "isolated case 2", "holds a lock"};
  CHECK_THAT(run<IsolatedAmongLocks>({"--jobs", "4", "--repeat", "10", "--shuffle", "--seed", "1"}, cases).out,
             Contains("120 passed, 0 failed"));
}

TEST_CASE("tests without locks use all the jobs while isolated classes wait") {
  CHECK_THAT(run<>({"--jobs", "2"}, {"free first", "isolated case", "isolated case 2", "later free"}).out,
             Contains("4 passed, 0 failed"));
}

TEST_CASE("a waiter takes no job and holds up no test without locks") {
  CHECK_THAT(run<>({"--jobs", "2", "--max-threads", "2"}, {"1 holder", "2 waiter", "3 free"}).out,
             Contains("3 passed, 0 failed"));
}

TEST_CASE("a provider is asked for each argument and test, and adds to the declared locks") {
  Run result = run<Devices>();
  CHECK_THAT(result.out, Contains("3 passed, 0 failed"));
  CHECK_THAT(result.trace,
             Catch::UnorderedEquals(Strings{"left/", "left (2)/", "right/", "left/t", "left (2)/t", "right/t"}));
}

TEST_CASE("an argument whose provided lock is free passes one that waits") {
  CHECK_THAT(run<Boards>().out, Contains("3 passed, 0 failed"));
  CHECK(signals().most("left") == 1);
}

TEST_CASE("a provider that throws fails its own scope only") {
  const Run result = run<FailingProvider>();
  CHECK(result.results == Strings{"failed FailingProvider/(lock_provider)/1", "skipped FailingProvider/x/1",
                                  "skipped FailingProvider/y/1", "failed FailingProvider/x/2",
                                  "passed FailingProvider/y/2", "passed FailingProvider/x/3",
                                  "passed FailingProvider/y/3"});
  CHECK(result.trace == Strings{"2", "3"});
  CHECK(result.failure("FailingProvider/x/2") == "\"n\" is asked for with the limit 3, but has the limit 2");
}

TEST_CASE("a provider's failure is reported also for a test that would have been skipped") {
  CHECK(run<ProviderFailsForSkippedTest>().results == Strings{"skipped ProviderFailsForSkippedTest/skips",
                                                              "failed ProviderFailsForSkippedTest/refused",
                                                              "failed ProviderFailsForSkippedTest/refused_too"});
}

TEST_CASE("a cycle of provided locks fails one waiter, names the cycle, and lets the run end") {
  const Run result = run<Crossed>();
  CHECK_THAT(result.out, Contains("1 passed, 1 failed") && Contains("its locks form a cycle") &&
                             Contains("Crossed/t/a waits for \"b\", which Crossed/*/b holds") &&
                             Contains("Crossed/t/b waits for \"a\", which Crossed/*/a holds"));
  CHECK(result.trace == Strings{"after_all", "after_all"});
}

TEST_CASE("a provided lock may be stronger than the class's own") {
  CHECK_THAT(run<Upgrading>().out, Contains("2 passed, 0 failed"));
}

TEST_CASE("a dependent runs after its prerequisite, for the same argument, and only if that passed") {
  const Run result = run<Chain>(
      GENERATE(Strings{}, Strings{"--jobs", "1"}, Strings{"--seed", "1"}, Strings{"--seed", "2", "--jobs", "1"}));
  CHECK(result.sorted_results() == Strings{"failed Chain/first/bad", "passed Chain/first/good",
                                           "passed Chain/last/good", "passed Chain/middle/good",
                                           "passed Chain/unrelated/bad", "passed Chain/unrelated/good",
                                           "skipped Chain/last/bad", "skipped Chain/middle/bad"});
  CHECK(result.by_id.at("Chain/middle/bad").skip_reason == "depends on Chain/first/bad, which failed");
}

TEST_CASE("selecting a test selects what it depends on") {
  CHECK(run<Chain>({"Chain/last/good", "--exclude", "*/first"}).results ==
        Strings{"passed Chain/first/good", "passed Chain/middle/good", "passed Chain/last/good"});
}

TEST_CASE(".stop_on_failure skips the rest of that argument only") {
  const Run result = run<Stopping>();
  CHECK(result.results ==
        Strings{"failed Stopping/x/1", "skipped Stopping/y/1", "passed Stopping/x/2", "passed Stopping/y/2"});
  CHECK(result.by_id.at("Stopping/y/1").skip_reason == "the class stops on failure, and Stopping/x/1 failed");
  CHECK(result.trace == Strings{"after_all", "after_all"});
}
