#include <future>
#include <thread>

#include "support/harness.hpp"

namespace {

std::function<void()> first_body;
std::function<void()> second_body;

struct Pair {
  ARGOSY_TEST_CLASS(Pair);
  ARGOSY_TEST(first)() { first_body(); }
  ARGOSY_TEST(second)() { second_body(); }
};

// Both tests keep running until `body` has returned.
Run beside_another(const std::function<void()>& body) {
  first_body = [&] {
    signals().meet("both", 2);
    argosy::this_test().defer([] { signals().raise("done"); });
    body();
  };
  second_body = [] {
    signals().meet("both", 2);
    signals().await("done");
  };
  return run<Pair>({"--test-parallelism", "2"});
}

struct Unwound {
  ~Unwound() { trace("unwound"); }
};

struct Background {
  ARGOSY_TEST_CLASS(Background);
  ARGOSY_BEFORE_ALL() {
    callback = argosy::bind([] { ARGOSY_REQUIRE(1 == 2); });
  }
  ARGOSY_TEST(t)() { std::jthread{callback}.join(); }
  std::function<void()> callback;
};

struct Lenient {
  ARGOSY_TEST_CLASS(Lenient);
  ARGOSY_BEFORE_EACH(argosy::TestContext& context) { trace(context.name()); }
  ARGOSY_TEST(expects, .should_fail())() { first_body(); }
  ARGOSY_TEST(retried, .retries(3))() { first_body(); }
};

}  // namespace

TEST_CASE("a failure whose owner was guessed is never forgiven") {
  first_body = [] { std::jthread([] { ARGOSY_CHECK(false); }).join(); };
  const Run result = run<Lenient>();
  CHECK(result.results == Strings{"failed Lenient/expects", "failed Lenient/retried"});
  CHECK(result.trace == Strings{"expects", "retried"});
}

TEST_CASE("SKIP skips the test from a bound thread, and is a failure on any other") {
  const auto skip = [] { ARGOSY_SKIP("why"); };
  CHECK(run_body([&] { std::jthread(argosy::bind(skip)).join(); }).results == Strings{"skipped Body/test"});
  CHECK_THAT(failures_of([&] { std::jthread(skip).join(); }), Catch::StartsWith("SKIP has no test to skip: why"));
}

TEST_CASE("eight bound threads make 10,000 checks each, and the one failure is on their test") {
  const Run result = beside_another([] {
    std::vector<std::jthread> threads;
    threads.reserve(8);
    for (int thread = 0; thread < 8; ++thread) {
      threads.emplace_back(argosy::bind([thread] {
        for (int turn = 0; turn < 10'000; ++turn) ARGOSY_CHECK((thread * 10'000) + turn != 54'321);
      }));
    }
  });
  CHECK(result.sorted_results() == Strings{"failed Pair/first", "passed Pair/second"});
  CHECK_THAT(result.failure("Pair/first"), Contains("54321 != 54321"));
}

TEST_CASE("a failure with no known owner goes to the only running test, else to the run") {
  const auto unbound = [] { std::jthread([] { ARGOSY_CHECK(false); }).join(); };
  CHECK(failures_of(unbound) ==
        "CHECK(false) failed\n  on a thread with no known owner: wrap its function in argosy::bind");
  const Run result = beside_another(unbound);
  CHECK(result.sorted_results() == Strings{"failed (run)", "passed Pair/first", "passed Pair/second"});
  CHECK(result.exit_code == 1);
}

TEST_CASE("REQUIRE on a thread of the user's unwinds it, and is a failure with its place") {
  const bool bound = GENERATE(true, false);
  const int line = __LINE__ + 3;
  const auto work = [] {
    const Unwound unwound;
    ARGOSY_CHECK_NOTHROW(ARGOSY_REQUIRE(1 == 2));
    trace("went on");
  };
  const Run result = run_body([&] { (bound ? std::jthread(argosy::bind(work)) : std::jthread(work)).join(); });
  CHECK(result.by_id.at("Body/test").places == Strings{std::string(__FILE__) + ":" + std::to_string(line)});
  CHECK(result.trace == Strings{"unwound"});
}

TEST_CASE("a REQUIRE that comes back through a future cannot let the test pass") {
  const Run result = beside_another([] {
    std::packaged_task<void()> task([] { ARGOSY_REQUIRE(1 == 2); });
    std::future<void> future = task.get_future();
    std::jthread(std::move(task)).join();
    future.get();
  });
  CHECK_THAT(result.failure("Pair/first"),
             Contains("ended by a failure from elsewhere") && Contains("REQUIRE(1 == 2)"));
}

TEST_CASE("a bound function takes parameters, returns values, and reports exceptions") {
  CHECK(failures_of([] {
          const auto halve = argosy::bind([](int number) {
            if (number % 2 != 0) throw std::runtime_error(argosy::this_test().id());
            return number / 2;
          });
          const int good = std::async(std::launch::async, halve, 4).get();
          const int bad = std::async(std::launch::async, halve, 3).get();
          ARGOSY_CHECK(good == 2 && bad == 0);
        }) == "threw std::runtime_error: Body/test");
}

TEST_CASE("a bound function that is called on the test's own thread ends the step") {
  CHECK(run_body([] {
          argosy::bind([] { ARGOSY_FAIL(); })();
          trace("went on");
        }).trace.empty());
}

TEST_CASE("a check that fails after its test has ended fails the run") {
  std::jthread straggler;
  first_body = [&] {
    straggler = std::jthread(argosy::bind([] {
      signals().await("second runs");
      ARGOSY_CHECK(false);
    }));
  };
  second_body = [&] {
    signals().raise("second runs");
    straggler.join();
  };
  const Run result = run<Pair>();
  CHECK(result.results == Strings{"passed Pair/first", "passed Pair/second", "failed (run)"});
  CHECK(result.failure("(run)") == "CHECK(false) failed\n  after Pair/first, to which the thread was bound, had ended");
}

TEST_CASE("a function that is bound in BeforeAll fails its argument") {
  CHECK(run<Background>().results == Strings{"passed Background/t", "failed Background/(after_all)"});
}
