#include <algorithm>
#include <numeric>
#include <set>
#include <thread>

#include "settings/settings.hpp"
#include "support/harness.hpp"

namespace {

const std::thread::id main_thread = std::this_thread::get_id();

std::string thread_name() { return std::this_thread::get_id() == main_thread ? "main" : "other"; }

struct TwoOfThree {
  ARGOSY_TEST_CLASS(TwoOfThree, .parallel_arguments(2));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3}; }
  ARGOSY_BEFORE_ALL() { signals().enter("open"); }
  ARGOSY_TEST(t)(int number) {
    if (number == 3) {
      ARGOSY_CHECK(signals().inside("ended 2") == 1);
      return signals().raise("third");
    }
    signals().meet("first two", 2);
    // The first argument stays open until the third has run, which proves that the third did not wait for both.
    if (number == 1) signals().await("third");
  }
  ARGOSY_AFTER_ALL(int number) {
    signals().leave("open");
    signals().raise("ended " + std::to_string(number));
  }
};

struct Eight {
  ARGOSY_TEST_CLASS(Eight, .parallel_arguments(8));
  ARGOSY_ARGUMENT_SUPPLIER() { return std::vector<int>(8); }
  ARGOSY_TEST(t)() { signals().meet("all", 8); }
};

thread_local const void* scope_of_thread = nullptr;

template <int N>
struct Wide {
  ARGOSY_TEST_CLASS(Wide, .parallel_arguments(3).concurrent());
  ARGOSY_PREPARE() { class_thread = std::this_thread::get_id(); }
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3, 4}; }
  ARGOSY_BEFORE_ALL(argosy::ArgumentContext& context) {
    ARGOSY_CHECK(scope_of_thread == nullptr);
    scope_of_thread = &context;
  }
  ARGOSY_BEFORE_EACH(argosy::ArgumentContext& context) {
    signals().enter("running");
    ARGOSY_CHECK(scope_of_thread == &context);
  }
  ARGOSY_TEST(x)() { trace(thread_name()); }
  ARGOSY_TEST(y)() { std::this_thread::yield(); }
  ARGOSY_AFTER_EACH() { signals().leave("running"); }
  ARGOSY_AFTER_ALL(argosy::ArgumentContext& context) {
    ARGOSY_CHECK(std::exchange(scope_of_thread, nullptr) == &context);
  }
  ARGOSY_CONCLUDE() { ARGOSY_CHECK(class_thread == std::this_thread::get_id()); }
  std::thread::id class_thread;
};
template struct Wide<1>;
template struct Wide<2>;

// Each test of a Meeting waits until this many tests are running, and records its thread.
int together = 1;

struct Meeting {
  ARGOSY_TEST_BASE(Meeting);
  ARGOSY_BEFORE_EACH() {
    signals().enter("running");
    signals().meet("meeting", together);
    trace(thread_name());
  }
  ARGOSY_AFTER_EACH() { signals().leave("running"); }
};

template <int N>
struct DefaultMode : Meeting {
  ARGOSY_TEST_CLASS(DefaultMode);
  ARGOSY_TEST(x)() {}
  ARGOSY_TEST(y)() {}
};
template struct DefaultMode<1>;
template struct DefaultMode<2>;

template <int N>
struct ConcurrentClass : Meeting {
  ARGOSY_TEST_CLASS(ConcurrentClass, .concurrent());
  ARGOSY_TEST(x)() {}
  ARGOSY_TEST(y)() {}
};
template struct ConcurrentClass<1>;
template struct ConcurrentClass<2>;

template <int N>
struct SameThreadClass : Meeting {
  ARGOSY_TEST_CLASS(SameThreadClass, .same_thread());
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2}; }
  ARGOSY_TEST(x)() {}
  ARGOSY_TEST(y)() {}
};
template struct SameThreadClass<1>;
template struct SameThreadClass<2>;

struct ConcurrentTests : Meeting {
  ARGOSY_TEST_CLASS(ConcurrentTests, .same_thread());
  ARGOSY_TEST(x, .concurrent())() {}
  ARGOSY_TEST(y, .concurrent())() {}
};

struct SameThreadTests : Meeting {
  ARGOSY_TEST_CLASS(SameThreadTests);
  ARGOSY_TEST(x, .same_thread())() {}
  ARGOSY_TEST(y, .same_thread())() {}
};

struct Ordered : Meeting {
  ARGOSY_TEST_CLASS(Ordered);
  ARGOSY_TEST(x, .order(2))() {}
  ARGOSY_TEST(y, .order(1))() {}
};

struct OrderedButParallel : Ordered {
  ARGOSY_TEST_CLASS(OrderedButParallel, .parallel_tests(2));
};

struct Undeclared : Meeting {
  ARGOSY_TEST_CLASS(Undeclared);
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3}; }
  ARGOSY_TEST(x)() {}
};

// Passes only if `count` tests overlap. Returns the largest number of tests that ran concurrently.
template <class... Classes>
int overlap(int count, const Strings& words) {
  together = count;
  const Run result = run<Classes...>(words);
  INFO(result.out << result.err);
  REQUIRE(result.exit_code == 0);
  return signals().most("running");
}

template <class... Classes>
std::set<std::string> threads_of(const Strings& words) {
  together = 1;
  const Strings names = run<Classes...>(words).trace;
  return {names.begin(), names.end()};
}

std::size_t jobs_for(const std::string& text) {
  return *argosy::detail::resolve_settings({{{"jobs", text, ""}}}, {}).run.jobs;
}

const std::set<std::string> only_main{"main"};

}  // namespace

TEST_CASE("two of three arguments overlap, and the third starts when one ends") {
  const Run result = run<TwoOfThree>();
  CHECK_THAT(result.out, Contains("3 passed, 0 failed"));
  CHECK(signals().most("open") == 2);
}

TEST_CASE("without --jobs the pool is as large as the declarations ask") { CHECK(run<Eight>().exit_code == 0); }

TEST_CASE("no number of jobs or threads deadlocks, passes its bound, or breaks a thread guarantee") {
  const int jobs = GENERATE(1, 2, 3, 16);
  const int threads = GENERATE(1, 2, 3, 300);
  CAPTURE(jobs, threads);
  const Run result = run<Wide<1>, Wide<2>>({"--jobs", std::to_string(jobs), "--max-threads", std::to_string(threads)});
  CHECK_THAT(result.out, Contains("16 passed, 0 failed"));
  CHECK(signals().most("running") <= std::min(jobs, threads));
  if (jobs == 1 || threads == 1) CHECK(result.trace == Strings(8, "main"));
  if (jobs == 1) CHECK(result.results.at(7) == "passed Wide<1>/y/4");
}

TEST_CASE("--jobs takes a count, auto, a factor and unlimited") {
  CHECK(jobs_for("8") == 8);
  CHECK(jobs_for("auto") == argosy::usable_cores());
  CHECK(jobs_for("3x") == 3 * argosy::usable_cores());
  CHECK(jobs_for("1.5x") == (3 * argosy::usable_cores() + 1) / 2);
  CHECK(jobs_for("0.0001x") == 1);
  CHECK(overlap<DefaultMode<1>, DefaultMode<2>>(4, {"--jobs", "unlimited", "--test-parallelism", "unlimited"}) == 4);
}

TEST_CASE("the defaults apply to what declares nothing") {
  CHECK(threads_of<DefaultMode<1>, DefaultMode<2>, Undeclared>({}) == only_main);
  CHECK(overlap<DefaultMode<1>, DefaultMode<2>>(2, {"--jobs", "4"}) == 2);
  CHECK(overlap<DefaultMode<1>, DefaultMode<2>>(1, {"--jobs", "4", "--class-parallelism", "1"}) == 1);
  CHECK(overlap<Undeclared>(2, {"--argument-parallelism", "2"}) == 2);
}

TEST_CASE("modes hold against each combination of the defaults") {
  const int classes = GENERATE(1, 2);
  const int tests = GENERATE(1, 2);
  CAPTURE(classes, tests);
  const Strings words{"--class-parallelism", std::to_string(classes),  "--test-parallelism",
                      std::to_string(tests), "--argument-parallelism", "2"};
  CHECK(overlap<DefaultMode<1>, DefaultMode<2>>(classes * tests, words) == classes * tests);
  CHECK(overlap<ConcurrentClass<1>, ConcurrentClass<2>>(2 * tests, words) == 2 * tests);
  CHECK(threads_of<SameThreadClass<1>, SameThreadClass<2>>(words) == only_main);
  CHECK(overlap<ConcurrentTests>(2, words) == 2);
  CHECK(threads_of<SameThreadTests>(words) == only_main);
  CHECK(threads_of<Ordered>(words) == only_main);
  Strings only_derived = words;
  only_derived.emplace_back("OrderedButParallel");
  CHECK(overlap<OrderedButParallel>(2, only_derived) == 2);
}
