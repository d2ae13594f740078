// Tests that crash or get stuck, for known_test.py.
#include <argosy/argosy.hpp>
#include <argosy/interceptor.hpp>
#include <argosy/temporary_directory.hpp>

#include <chrono>
#include <cstdlib>
#include <string>

#include "../support/journal.hpp"

namespace {

// Does what the variable with the given name says.
void act(const char* name) {
  const std::string action = variable(name);
  if (action.find("check") != std::string::npos) CHECK(action.empty());
  if (action.find("exit") != std::string::npos) std::_Exit(3);
  if (action.find("abort") != std::string::npos) std::abort();
  if (action.find("hang") != std::string::npos) hang();
}

struct Server {
  ~Server() { note("~Server"); }
};

}  // namespace

TEST_CASE("Earlier") {
  argosy::this_test().shared<Server>("earlier", [] { return Server(); });
  act("EARLIER");
}

struct Hooked {
  TEST_CLASS(Hooked, .retries(2));
  PREPARE() {}
  BEFORE_ALL(argosy::ArgumentContext& context) {
    context.shared<Server>("own", [] { return Server(); });
    note("before_all");
  }
  BEFORE_EACH(argosy::TestContext& context) {
    if (context.name() == "last" && times_noted("before_all") > 1) act("REPEATED_HOOK");
  }
  AFTER_EACH(argosy::TestContext& context) { note("after_each " + context.name()); }
  AFTER_ALL() { note("after_all"); }
  CONCLUDE() { note("conclude"); }

  TEST(first, .time_limit(std::chrono::milliseconds(variable("FIRST") == "hang" ? 300 : 600'000)))() {
    note("first");
    act("FIRST");
  }
  TEST(dependant, .depends_on("first"))() { note("dependant"); }
  TEST(last,
       .depends_on("middle").time_limit(std::chrono::milliseconds(variable("LAST") == "hang" ? 300 : 600'000)))() {
    note("last");
    act("LAST");
  }
  TEST(middle)() { note("middle"); }
};

// When the argument "crashes" ends the worker, "tears_down" is in its AFTER_ALL, and "fails" has failed as expected.
struct Overlap {
  TEST_CLASS(Overlap, .parallel_arguments(3));
  ARGUMENT_SUPPLIER() { return {"crashes", "tears_down", "fails"}; }
  TEST(t)(const std::string& argument) {
    note(argument);
    CHECK(argument != "fails");
    if (argument == "fails") wait_for_the_crash("has failed");
    if (argument != "crashes") return;
    await_note("has failed");
    await_note("is in after_all");
    act("CRASH");
  }
  AFTER_ALL(const std::string& argument) {
    if (argument == "tears_down") wait_for_the_crash("is in after_all");
    note("after_all " + argument);
  }

  static void wait_for_the_crash(const std::string& place) {
    note(place);
    if (times_noted(place) == 1) hang();
  }
};

struct Outer {
  TEST_CLASS(Outer);
  ARGUMENT_SUPPLIER() { return {"a", "b"}; }
  AFTER_ALL(const std::string& argument) { note("outer " + argument); }
  struct Inner {
    NESTED_CLASS(Inner, Outer);
    AFTER_ALL(const std::string& argument) { note("inner " + argument); }
    TEST(rows, .each({1, 2}))(int row) {
      if (row == 2) std::_Exit(3);
    }
  };
};

// The prerequisite fails only when a new worker runs it again.
struct Relapse {
  TEST_CLASS(Relapse);
  TEST(creates)() {
    note("creates");
    CHECK(times_noted("creates") == 1);
  }
  TEST(crashes)() { std::_Exit(3); }
  TEST(uses, .depends_on("creates"))() {}
};

struct OwnObject {
  TEST_CLASS(OwnObject, .instance(argosy::per_test));
  ~OwnObject() { note("~OwnObject"); }
  TEST(t)(argosy::TestContext& context) {
    static_cast<void>(argosy::temporary_directory(context));
    if (variable("DEFER") == "body") context.defer([] { note("deferred"); });
    std::_Exit(3);
  }
};

struct SetUpOnce {
  TEST_CLASS(SetUpOnce);
  BEFORE_ALL() {
    note("before_all");
    if (variable("SKIP") == "again" && times_noted("before_all") > 1) SKIP("the table exists");
  }
  BEFORE_EACH(argosy::TestContext& context) {
    context.defer([] { note("deferred"); });
  }
  TEST(t)() { std::_Exit(3); }
};

struct LateAfterBody : argosy::Interceptor {
  void after(argosy::Phase& phase) override {
    while (phase.step() == argosy::Step::test && !phase.test_context()->should_stop()) std::this_thread::yield();
  }
};

struct SlowAround {
  TEST_CLASS(SlowAround, .intercept<LateAfterBody>());
  TEST(t, .time_limit(std::chrono::seconds(1)))() {}
};

struct CrashesAfterBody : argosy::Interceptor {
  void after(argosy::Phase& phase) override {
    if (phase.step() == argosy::Step::test && phase.test_context()->name() == "interceptor") std::_Exit(3);
  }
};

struct Around {
  TEST_CLASS(Around, .intercept<CrashesAfterBody>());
  AFTER_EACH(argosy::TestContext& context) {
    if (context.name() == "hook") std::_Exit(3);
  }
  TEST(body)() { std::_Exit(3); }
  TEST(hook)() {}
  TEST(interceptor)() {}
  TEST(fixture)(argosy::TestContext& context) {
    context.shared<int>("crashes", []() -> int { std::_Exit(3); });
  }
};

struct Dying {
  TEST_CLASS(Dying);
  AFTER_EACH(argosy::TestContext& context) { CHECK(context.name() != "hook"); }
  TEST(survives, .should_die("").known_failure("*", "no assertion"))() {}
  TEST(is_silent, .should_die("words").known_failure("*", "no message"))() { std::_Exit(3); }
  TEST(dies, .should_die("").known_failure("*", "repaired"))() { std::_Exit(3); }
  TEST(hook, .should_die("").known_failure("*", "no assertion"))() {}
};
