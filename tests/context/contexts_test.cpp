#include <atomic>
#include <chrono>
#include <thread>

#include "support/harness.hpp"

using namespace std::chrono_literals;
using argosy::this_test;

namespace {

struct Label {
  std::string text;
};
struct Missing {};

struct Filling {
  ARGOSY_TEST_CLASS(Filling, .tag("outer").parallel_arguments(3).parallel_tests(1));
  ARGOSY_PREPARE(argosy::ClassContext& context, argosy::EngineContext& engine) {
    engine.map().emplace<double>(0.5);
    engine.map().emplace<Label>("engine");
    context.map().emplace<Label>("class");
  }
  ARGOSY_ARGUMENT_SUPPLIER(const Label& label) { return argosy::named(label.text, 7); }
  ARGOSY_BEFORE_ALL(argosy::ArgumentContext& context) {
    context.map().put("label", Label{"argument"});
    context.map().emplace<int>(-1);
  }
  ARGOSY_TEST(
      all,
      .tag(
          "inner"))(double half, const argosy::TestContext& test, int& payload, Label& label, argosy::ClassContext& owner,
           argosy::EngineContext& engine) {
    trace(argosy::to_text(std::tuple(half, payload, label.text, test.id(), test.tags(), owner.name(), owner.tags(),
                                     owner.argument_parallelism(), owner.test_parallelism(),
                                     &test.parent().parent().parent() == &engine)));
  }
  ARGOSY_TEST(unfillable)(Missing& /*missing*/) { trace("ran"); }
  ARGOSY_AFTER_ALL(argosy::TestContext& /*too_narrow*/) {}
};

struct TracedValue {
  explicit TracedValue(std::string text, bool will_throw = false) : name(std::move(text)), throws(will_throw) {}
  ~TracedValue() noexcept(false) {
    trace(name);
    if (throws) throw std::runtime_error(name);
  }
  std::string name;
  bool throws;
};

struct Ending {
  ARGOSY_TEST_CLASS(Ending);
  ARGOSY_BEFORE_ALL(argosy::ArgumentContext& context) {
    context.parent().parent().defer([] { trace("engine"); });
    context.parent().defer([] { trace("class"); });
    context.map().emplace<TracedValue>("oldest");
    context.defer([] { throw std::runtime_error("deferred"); });
    context.map().get_or_create<TracedValue>("w", [] { return TracedValue("throwing", true); });
    context.defer([&context] { context.defer([] { trace("deferred late"); }); });
  }
  ARGOSY_TEST(t)() {}
  ARGOSY_AFTER_ALL() { trace("after_all"); }
  ARGOSY_CONCLUDE() { trace("conclude"); }
};

}  // namespace

TEST_CASE("parameters are filled from contexts, the payload, and the nearest map") {
  const Run result = run<Filling>();
  CHECK(result.trace ==
        Strings{R"((0.5, 7, "argument", "Filling/all/class", ["outer", "inner"], "Filling", ["outer"], 3, 1, true))"});
  CHECK(
      result.failure("Filling/unfillable/class") ==
      "cannot fill a parameter of type Missing\n"
      "  on offer: argosy::TestContext, argosy::ArgumentContext, argosy::ClassContext, argosy::EngineContext, int (the "
      "argument), int (the argument's map), Label (the argument's map), Label (the class's map), double (the engine's "
      "map), Label (the engine's map)");
  CHECK_THAT(result.failure("Filling/(after_all)/class"),
             Catch::StartsWith("cannot fill a parameter of type argosy::TestContext"));
}

TEST_CASE("after the teardown hook, all map values and deferred functions are released in reverse order") {
  const Run result = run<Ending>();
  CHECK(result.trace == Strings{"after_all", "deferred late", "throwing", "oldest", "conclude", "class", "engine"});
  CHECK(result.by_id.at("Ending/(after_all)").failures ==
        Strings{"threw std::runtime_error: throwing", "threw std::runtime_error: deferred"});
}

TEST_CASE("a map keeps values by name and by type, and references outlive their entries") {
  CHECK(failures_of([] {
          argosy::Map& map = this_test().map();
          const std::string& first = map.put("k", "a text that is too long to be stored in place");
          map.put("k", 2);
          ARGOSY_CHECK(map.get<int>("k") == 2);
          ARGOSY_CHECK(map.get_or_create<int>("k", [] { return 3; }) == 2);
          ARGOSY_CHECK(map.erase("k"));
          ARGOSY_CHECK(!map.erase("k") && !map.contains("k") && map.find<int>("k") == nullptr);
          ARGOSY_CHECK(first.starts_with("a text"));
          const Label& old = map.emplace<Label>("old");
          map.emplace<Label>("new");
          ARGOSY_CHECK(map.get<const Label>().text + old.text == "newold");
          ARGOSY_CHECK(map.contains<Label>() && map.erase<Label>() && map.find<Label>() == nullptr);
        }) == "");
}

TEST_CASE("a failed read of a map says what was asked for and what the map has") {
  CHECK(failures_of([] {
          this_test().map().put("port", 80);
          static_cast<void>(this_test().map().find<std::string>("port"));
        }) == "the map's value \"port\" has the type int, but was read as std::string");
  CHECK(failures_of([] {
          this_test().map().put("port", 80);
          static_cast<void>(this_test().map().get<int>("prot"));
        }) == "the map has no value \"prot\": it has \"port\" (int)");
  CHECK(failures_of([] { static_cast<void>(this_test().map().get<Label>()); }) ==
        "no Label was emplaced in the map: it is empty");
}

TEST_CASE("get_or_create builds once for many threads, and refuses to wait for itself") {
  std::atomic<int> builds = 0;
  CHECK(failures_of([&] {
          argosy::Map& map = this_test().map();
          std::vector<std::jthread> threads(8);
          for (std::jthread& thread : threads) {
            thread = std::jthread(argosy::bind([&] {
              signals().meet("start", 8);
              map.put("other", 1);
              ARGOSY_CHECK(map.get_or_create<int>("k", [&] { return ++builds + map.get<int>("other"); }) == 2);
            }));
          }
        }) == "");
  CHECK(builds == 1);
  CHECK(failures_of([] {
          argosy::Map& map = this_test().map();
          map.get_or_create<int>("k", [&] { return map.get_or_create<int>("k", [] { return 1; }); });
        }) == R"(these need each other in a cycle: the map's value "k" -> the map's value "k")");
}

TEST_CASE("config reads -D with types and fallbacks") {
  const Strings words{"-D", "db.url=a=b,[c]", "-Ddb.Max_Rows=300", "-D", "db.wait=1.5s", "-D", "db.on=Yes",
                      "-D", "db.empty="};
  CHECK(run_body(
            [] {
              const argosy::Config& config = this_test().config();
              trace(argosy::to_text(std::tuple(config.get("db.url"), config.get<int>("db.max-rows"),
                                               config.get<double>("db.max_rows"), config.get("db.wait", 1ms),
                                               config.get<bool>("db.on"), config.get("db.empty", "x"),
                                               config.get("db.none", "x"), config.get("db.none", 4))));
            },
            words)
            .trace == Strings{R"(("a=b,[c]", 300, 300.0, 1500ms, true, "", "x", 4))"});
  const auto refusal = [&](const std::function<void(const argosy::Config&)>& read) {
    return run_body([&] { read(this_test().config()); }, words).failure("Body/test");
  };
  CHECK(refusal([](const auto& config) { static_cast<void>(config.template get<unsigned char>("db.max_rows")); }) ==
        R"(the setting "db.max_rows" is "300", but was read as a whole number from 0 to 255)");
  CHECK_THAT(refusal([](const auto& config) { static_cast<void>(config.template get<signed char>("db.max_rows")); }),
             Contains("from -128 to 127"));
  CHECK_THAT(refusal([](const auto& config) { static_cast<void>(config.template get<long long>("db.url")); }),
             Contains("from -9223372036854775808 to 9223372036854775807"));
  CHECK_THAT(refusal([](const auto& config) { static_cast<void>(config.get("db.wait", 1s)); }), Contains("too coarse"));
  CHECK(refusal([](const auto& config) { static_cast<void>(config.get("db.uri")); }) ==
        R"(the setting "db.uri" has no value: give it with -D db.uri=... (there is "db.url"))");
}
