#include <argosy/keyed.hpp>

#include <atomic>
#include <thread>

#include "support/harness.hpp"

using namespace std::chrono_literals;
using argosy::this_test;

namespace {

struct Server {
  explicit Server(std::string key) : name(std::move(key)) { trace("+" + name); }
  Server(const Server&) = delete;
  ~Server() {
    ARGOSY_CHECK(users == 0);
    ARGOSY_CHECK(name != "bad end");
    trace("-" + name);
  }
  std::string name;
  std::atomic<int> users = 0;
};

Server& server(const std::string& key) {
  return this_test().shared<Server>(key, [&] { return Server(key); });
}

std::vector<std::function<void()>> scripts;

struct Scripted {
  ARGOSY_TEST_CLASS(Scripted);
  ARGOSY_ARGUMENT_SUPPLIER() { return scripts; }
  ARGOSY_TEST(t)(const std::function<void()>& script) { script(); }
};

Run run_scripts(std::vector<std::function<void()>> list, const Strings& words = {}) {
  scripts = std::move(list);
  return run<Scripted>(words);
}

std::function<void()> use(const std::string& key) {
  return [key] { server(key); };
}

const Strings side_by_side{"--argument-parallelism", "8"};

template <int N>
struct Churn {
  ARGOSY_TEST_CLASS(Churn, .parallel_arguments(2));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"a", "b", "c", "d", "e", "c", "a", "e", "b", "d"}; }
  ARGOSY_TEST(uses)(const std::string& key) {
    Server& leased = server(key);
    ++leased.users;
    if (N == 1 && key == "c") this_test().dirty<Server>(key);
    std::this_thread::yield();
    ARGOSY_CHECK(leased.name == key);
    --leased.users;
  }
};
template struct Churn<1>;
template struct Churn<2>;
template struct Churn<3>;

struct Client {
  ARGOSY_TEST_CLASS(Client, .instance(argosy::per_test));
  ~Client() { trace("client of " + used->name); }
  ARGOSY_TEST(t)() {
    this_test().defer([this] { trace("deferred on " + used->name); });
    used = &server("a");
  }
  Server* used = nullptr;
};

}  // namespace

TEST_CASE("a shared fixture outlives the map values and the object of the scope that uses it") {
  CHECK(run<Client>({"--fixture-cache", "0"}).trace == Strings{"+a", "deferred on a", "client of a", "-a"});
}

TEST_CASE("a shared fixture is not given to other tests if a check failed while it was built") {
  const auto doubtful = [] {
    this_test().shared<Server>("a", [] {
      ARGOSY_CHECK(false);
      return Server("a");
    });
  };
  CHECK(run_scripts({doubtful}, {"--retries", "1"}).trace == Strings{"+a", "-a", "+a", "-a"});
}

TEST_CASE("a retry does not hang on a spent latch") {
  const auto script = [] {
    argosy::keyed_latch("once", 1).arrive_and_wait();
    ARGOSY_FAIL();
  };
  CHECK_THAT(run_scripts({script}, {"--retries", "1"}).out, Contains("keyed_latch(\"once\") is spent"));
}

TEST_CASE("idle fixtures are evicted, least recently used first, and leased ones never") {
  CHECK(run_scripts({use("a"), use("b"), use("a"), use("c"), use("a")}, {"--fixture-cache", "2"}).trace ==
        Strings{"+a", "+b", "-b", "+c", "-c", "-a"});
  const auto both = [] {
    server("a");
    server("b");
    trace("using");
  };
  CHECK(run_scripts({both, use("a")}, {"--fixture-cache", "0"}).trace ==
        Strings{"+a", "+b", "using", "-b", "-a", "+a", "-a"});
}

TEST_CASE("a dirty fixture stays alive for its current users, and the next user gets a new one") {
  const auto spoil = [] {
    const std::string key = "a";
    const Server& old = server(key);
    this_test().dirty<Server>(key);
    trace("still " + old.name);
  };
  CHECK(run_scripts({spoil, use("a"), use("a")}).trace == Strings{"+a", "still a", "-a", "+a", "-a"});
}

TEST_CASE("a fixture is built once for all tests that ask for it, and different keys build in parallel") {
  const auto ask = [](const std::string& key) {
    return [key] {
      signals().meet("asking", 6);
      this_test().shared<Server>(key, [&] {
        signals().meet("building", 2);
        return Server(key);
      });
    };
  };
  const Run result = run_scripts({ask("a"), ask("a"), ask("a"), ask("b"), ask("b"), ask("b")}, side_by_side);
  CHECK(result.exit_code == 0);
  CHECK_THAT(result.trace, Catch::UnorderedEquals(Strings{"+a", "+b", "-a", "-b"}));
}

TEST_CASE("if building a fixture throws, all waiting tests fail with the cause, and a later request tries again") {
  const auto ask = [] {
    signals().raise("asking");
    this_test().shared<int>("n", []() -> int {
      signals().await("asking", 4);
      throw std::runtime_error("no disk");
    });
  };
  const Run result = run_scripts({ask, ask, ask, ask}, side_by_side);
  for (const char* id : {"Scripted/t/0", "Scripted/t/1", "Scripted/t/2", "Scripted/t/3"}) {
    CHECK_THAT(result.failure(id), Contains("threw std::runtime_error: no disk"));
  }
  CHECK(run_scripts({[] { this_test().shared<Server>("a", []() -> Server { throw 1; }); }, use("a")}).results ==
        Strings{"failed Scripted/t/0", "passed Scripted/t/1"});
}

TEST_CASE("a fixture that uses another is destroyed before it, and dirtied with it") {
  const auto stacked = [] {
    this_test().shared<Server>("top", [] {
      server("base");
      return Server("top");
    });
  };
  CHECK(run_scripts({stacked, use("other")}, {"--fixture-cache", "2"}).trace ==
        Strings{"+base", "+top", "-top", "+other", "-base", "-other"});
  CHECK(run_scripts({stacked, [] { this_test().dirty<Server>("base"); }, stacked}).trace ==
        Strings{"+base", "+top", "-top", "-base", "+base", "+top", "-top", "-base"});
}

TEST_CASE("a cycle of fixtures is an error that names the cycle, even across threads") {
  const auto needs = [](const std::string& own, const std::string& other, int threads) {
    return [=] {
      this_test().shared<int>(own, [&] {
        signals().meet("building", threads);
        return this_test().shared<int>(other, [&] { return this_test().shared<int>(own, [] { return 0; }); });
      });
    };
  };
  CHECK(run_scripts({needs("a", "b", 1)}).failure("Scripted/t/0") ==
        R"(these need each other in a cycle: the shared int "a" -> the shared int "b" -> the shared int "a")");
  const Run result = run_scripts({needs("a", "b", 2), needs("b", "a", 2)}, side_by_side);
  CHECK_THAT(result.failure("Scripted/t/0"), Contains("in a cycle"));
  CHECK_THAT(result.failure("Scripted/t/1"), Contains("in a cycle"));
}

TEST_CASE("a failure in a fixture's destructor fails the run, not the test that evicted it") {
  const Run result = run_scripts({use("bad end"), use("a")}, {"--fixture-cache", "1"});
  CHECK(result.results == Strings{"passed Scripted/t/0", "passed Scripted/t/1", "failed (run)"});
  CHECK_THAT(result.failure("(run)"), Contains("while destroying the shared Server \"bad end\""));
}

TEST_CASE("with a cache of two, five keys, parallel classes and dirtying, each fixture is destroyed once and unused") {
  const Run result =
      run<Churn<1>, Churn<2>, Churn<3>>({"--fixture-cache", "2", "--jobs", "6", "--repeat", "20", "--seed", "3"});
  CHECK_THAT(result.out, Contains("600 passed, 0 failed"));
  std::map<std::string, int> alive;
  for (const std::string& step : result.trace) {
    alive[step.substr(1)] += step[0] == '+' ? 1 : -1;
    REQUIRE(alive[step.substr(1)] >= 0);
  }
  CHECK(alive == std::map<std::string, int>{{"a", 0}, {"b", 0}, {"c", 0}, {"d", 0}, {"e", 0}});
  CHECK(result.trace.size() > 10);
}

TEST_CASE("keyed objects are found by name, and latches are new for each pass") {
  int counter = 0;
  const auto script = [&] {
    ARGOSY_REQUIRE_FALSE(argosy::keyed_latch("start", 4).try_wait());
    argosy::keyed_latch("start", 4).arrive_and_wait();
    auto& permits = argosy::keyed_semaphore("two", 2);
    permits.acquire();
    signals().enter("permitted");
    signals().meet("two at once", 2);
    signals().leave("permitted");
    permits.release();
    const std::lock_guard lock(argosy::keyed_mutex("counter"));
    ++counter;
  };
  CHECK(run_scripts({script, script, script, script}, {"--argument-parallelism", "4", "--repeat", "3"}).exit_code == 0);
  CHECK(counter == 12);
  CHECK(signals().most("permitted") == 2);
  CHECK(failures_of([] {
          auto& permits = argosy::keyed_semaphore("s", 1);
          ARGOSY_CHECK(permits.try_acquire_for(1ms));
          ARGOSY_CHECK(!permits.try_acquire() && !permits.try_acquire_for(1ms));
          static_cast<void>(argosy::keyed_semaphore("s", 2));
        }).starts_with("keyed_semaphore(\"s\") was made with 1, and is now asked for with 2"));
}
