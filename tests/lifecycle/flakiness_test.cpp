#include <algorithm>
#include <chrono>
#include <set>

#include "lifecycle/scope_steps.hpp"
#include "support/harness.hpp"
#include "text/strings.hpp"

namespace {

struct Retried {
  ARGOSY_TEST_CLASS(Retried);
  ARGOSY_BEFORE_EACH(argosy::TestContext& context) {
    ARGOSY_CHECK_FALSE(context.map().contains("seen"));
    context.map().put("seen", true);
  }
  ARGOSY_TEST(third_time, .retries(2))(argosy::TestContext& context) { ARGOSY_CHECK(context.attempt() == 3); }
  ARGOSY_TEST(follower, .depends_on("third_time"))() {}
  ARGOSY_TEST(never, .retries(0))() { ARGOSY_FAIL("no"); }
  ARGOSY_TEST(undeclared)(argosy::TestContext& context) { ARGOSY_CHECK(context.attempt() == 2); }
  ARGOSY_TEST(then_skips, .retries(1))(argosy::TestContext& context) {
    ARGOSY_REQUIRE(context.attempt() == 2);
    ARGOSY_SKIP("gave up");
  }
  ARGOSY_AFTER_EACH(argosy::TestContext& context) { trace(context.name()); }
};

struct Unavailable {};

struct ExpectsFailure {
  ARGOSY_TEST_CLASS(ExpectsFailure);
  ARGOSY_BEFORE_EACH(argosy::TestContext& context) { ARGOSY_REQUIRE(context.name() != "bad_hook"); }
  ARGOSY_TEST(fails, .should_fail())() { ARGOSY_CHECK(1 == 2); }
  ARGOSY_TEST(throws, .should_fail())() { throw 1; }
  ARGOSY_TEST(passes, .should_fail())() {}
  ARGOSY_TEST(skips, .should_fail())() { ARGOSY_SKIP(); }
  ARGOSY_TEST(bad_hook, .should_fail())() {}
  ARGOSY_TEST(never_ran, .should_fail())(Unavailable& /*unavailable*/) {}
};

template <char Name>
struct Deck {
  ARGOSY_TEST_CLASS(Deck, .name(std::string(1, Name)));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3}; }
  ARGOSY_TEST(x)() {}
  ARGOSY_TEST(y)() {}
  ARGOSY_TEST(z, .depends_on("x"))() {}
  ARGOSY_TEST(first, .order(1))() {}
};
template struct Deck<'A'>;
template struct Deck<'B'>;
template struct Deck<'C'>;

Run deal(const Strings& words) { return run<Deck<'A'>, Deck<'B'>, Deck<'C'>>(words); }

std::string ids_of(const Run& result) {
  Strings ids;
  for (const std::string& line : result.results) ids.push_back(line.substr(line.find(' ') + 1));
  return argosy::detail::join(ids, " ");
}

}  // namespace

TEST_CASE("a late pass is flaky, and shows the failures before it") {
  const Run result = run<Retried>({"*/follower"});
  CHECK(result.results == Strings{"flaky Retried/third_time", "passed Retried/follower"});
  CHECK(result.trace == Strings{"third_time", "third_time", "third_time", "follower"});
  CHECK(result.exit_code == 0);
  CHECK_THAT(result.out, Contains("FLAKY Retried/third_time") && Contains("attempt 1: CHECK") &&
                             Contains("attempt 2: CHECK") && Contains("2 passed, 0 failed"));
}

TEST_CASE("--retries is for tests that declare none, and a skip is no pass") {
  const Strings chosen{"*/never", "*/undeclared", "*/then_skips"};
  CHECK(run<Retried>(chosen).results ==
        Strings{"failed Retried/never", "failed Retried/undeclared", "failed Retried/then_skips"});
  CHECK(run<Retried>({"*/never", "*/undeclared", "--retries", "5"}).trace ==
        Strings{"never", "undeclared", "undeclared"});
}

TEST_CASE(".should_fail forgives only a body that ran and failed") {
  const Run result = run<ExpectsFailure>();
  CHECK(result.results == Strings{"passed ExpectsFailure/fails", "passed ExpectsFailure/throws",
                                  "failed ExpectsFailure/passes", "skipped ExpectsFailure/skips",
                                  "failed ExpectsFailure/bad_hook", "failed ExpectsFailure/never_ran"});
  CHECK(result.failure("ExpectsFailure/passes") == "it passed, but is marked .should_fail()");
}

TEST_CASE("a seed gives one order on every platform") {
  CHECK(ids_of(deal({"--shuffle", "--seed", "7", "*/y"})) == "C/y/1 C/y/2 C/y/3 B/y/2 B/y/1 B/y/3 A/y/3 A/y/2 A/y/1");
  CHECK(ids_of(deal({"--seed", "7", "A/*/1"})) == "A/first/1 A/y/1 A/x/1 A/z/1");
}

TEST_CASE("a shuffled subset keeps its relative order, and declared orders hold") {
  std::set<std::string> orders;
  for (int seed = 0; seed < 20; ++seed) {
    const Run whole = deal({"--seed", std::to_string(seed)});
    const Run part = deal({"--seed", std::to_string(seed), "--exclude", "B", "--exclude", "*/z", "--exclude", "*/*/2"});
    Strings expected = whole.results;
    std::erase_if(expected, [&](const std::string& line) {
      return std::find(part.results.begin(), part.results.end(), line) == part.results.end();
    });
    CHECK(part.results.size() == 12);
    CHECK(part.results == expected);
    CHECK_THAT(whole.results.front(), Contains("/first/"));
    CHECK(whole.sorted_results() == deal({}).sorted_results());
    orders.insert(ids_of(whole));
  }
  CHECK(orders.size() == 20);
}

TEST_CASE("the printed seed repeats the run, and each pass has the next one") {
  const Run first = deal({"--shuffle"});
  REQUIRE(first.out.starts_with("Seed: "));
  CHECK(deal({"--shuffle", "--seed", first.out.substr(6, first.out.find('\n') - 6)}).results == first.results);
  CHECK(ids_of(deal({"--seed", "4", "--repeat", "2"})) ==
        ids_of(deal({"--seed", "4"})) + " " + ids_of(deal({"--seed", "5"})));
  CHECK_THAT(run<Retried>({"*/never", "--shuffle", "--seed", "4", "--repeat", "2"}).out,
             Contains("rerun: tests --shuffle --seed 5 Retried/never"));
}

TEST_CASE("--repeat runs it all again, until --fail-fast stops it") {
  CHECK(deal({"--repeat", "3"}).results.size() == 108);
  CHECK(run<Retried>({"*/never", "--repeat", "3", "--fail-fast"}).results == Strings{"failed Retried/never"});
}

TEST_CASE("each step has a pause of its own under --jitter, which the seed repeats") {
  using namespace std::chrono_literals;
  const auto pause = [](std::uint64_t seed, std::string_view test, argosy::Step step) {
    return argosy::detail::jitter_pause(seed, {"A", test, {}}, step, 1s);
  };
  const std::set pauses{pause(1, "x", argosy::Step::test), pause(1, "x", argosy::Step::test),
                        pause(2, "x", argosy::Step::test), pause(1, "y", argosy::Step::test),
                        pause(1, "x", argosy::Step::after_each)};
  CHECK(pauses.size() == 4);
  CHECK(*pauses.rbegin() <= 1s);
}

TEST_CASE("--jitter makes a step wait for its pause") {
  using namespace std::chrono_literals;
  // The seed is chosen so that the pause is far longer than a run of an empty test. A slow machine can only add to it.
  const auto pause_for = [](std::uint64_t seed, const argosy::Subject& subject, argosy::Step step) {
    return argosy::detail::jitter_pause(seed, subject, step, 500ms);
  };
  std::uint64_t seed = 0;
  while (pause_for(seed, {"Body", "test", {}}, argosy::Step::test) < 450ms ||
         pause_for(seed, {"Body", {}, {}}, argosy::Step::construct) > 20ms)
    ++seed;
  const auto start = std::chrono::steady_clock::now();
  std::chrono::nanoseconds waited{};
  run_body([&] { waited = std::chrono::steady_clock::now() - start; },
           {"--jitter", "500ms", "--seed", std::to_string(seed)});
  CHECK(waited >= 450ms);
}

TEST_CASE("--jitter prints its seed, and keeps the order") {
  const Run result = deal({"--jitter", "1ms", "--seed", "1"});
  CHECK(result.results == deal({}).results);
  CHECK(result.out.starts_with("Seed: 1\n"));
}
