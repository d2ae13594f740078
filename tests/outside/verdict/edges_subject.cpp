// Cases for edges_test.py in which forked children, deferred calls, passes and reruns meet a lost process.
#include <argosy/reporter.hpp>

#include <sys/wait.h>

#include <vector>

#include "fixed_cases.hpp"

namespace {

// Forks a child that fails a check once `before` has returned.
pid_t fork_failing_child(const std::function<void()>& before = [] {}) {
  const pid_t child = fork();
  if (child != 0) return child;
  before();
  fail_check("in the child");
  _exit(0);
}

void wait_for_child(pid_t child) { REQUIRE(waitpid(child, nullptr, 0) == child); }

// Fails a CHECK_MESSAGE on the thread or in the process that ON names. LOST_IN says when the process is lost.
void fail_with_message() {
  const auto fail = [] {
    const auto part = [] {
      if (variable("LOST_IN") == "part") std::abort();
      return "the message";
    };
    INFO("the info");
    CHECK_MESSAGE(1 > 2, part());
  };
  const std::string place = variable("ON");
  if (place == "own") fail();
  if (place == "bound") on_another_thread(argosy::bind(fail));
  if (place == "unbound") on_another_thread(fail);
  if (place == "child") wait_for_child(fork_failing_child(fail));
  if (variable("LOST_IN") == "test") std::abort();
}

struct FailsWithMessage {
  TEST_CLASS(FailsWithMessage);
  TEST(plain)() { fail_with_message(); }
  TEST(dies, .should_die(""))() { fail_with_message(); }
};

struct ChildOfDeathTest {
  TEST_CLASS(ChildOfDeathTest);
  TEST(dies, .should_die(""))() {
    wait_for_child(fork_failing_child());
    _exit(1);
  }
};

struct ChildOfHook {
  TEST_CLASS(ChildOfHook);
  BEFORE_ALL() {
    if (is_first_time("fork")) child = fork_failing_child([] { await_note("the test runs"); });
  }
  TEST(waits)() {
    note("the test runs");
    if (child != 0) wait_for_child(child);
    if (!variable("ENDING").empty()) lose_the_process_once();
  }
  AFTER_ALL() {}
  pid_t child = 0;
};

struct Defers {
  TEST_CLASS(Defers);
  TEST(first)(argosy::TestContext& context) {
    const std::string scope = variable("SCOPE");
    if (scope == "argument") context.parent().defer([] {});
    if (scope == "class") context.parent().parent().defer([] {});
    if (scope == "run") context.parent().parent().parent().defer([] {});
    context.parent().map().put("a plain value", 1);
    if (variable("LOST_IN") == "first") lose_the_process_once();
  }
  TEST(second)() {
    if (variable("LOST_IN") == "second") lose_the_process_once();
  }
};

struct LosesATeardown {
  TEST_CLASS(LosesATeardown, .parallel_arguments(2));
  ARGUMENT_SUPPLIER() { return {"finishes", "crashes"}; }
  TEST(works)(const std::string& name) {
    if (name != "crashes" || !is_first_time("crash")) return;
    await_note("tearing down");
    std::abort();
  }
  AFTER_ALL(const std::string& name) {
    if (name == "finishes" && is_first_time("tearing down")) hang();
  }
};

struct ProviderSkipsWhenRepeated {
  TEST_CLASS(ProviderSkipsWhenRepeated);
  LOCK_PROVIDER(argosy::LockRequest& request) {
    if (request.is_test() == (variable("FOR") == "test") && !is_first_time("provider")) SKIP("it is busy");
  }
  TEST(dies, .should_die(""))() {}
  TEST(crashes)() { lose_the_process_once(); }
};

struct SignalsTheProcess {
  TEST_CLASS(SignalsTheProcess, .parallel_tests(2));
  TEST(first)() { run(); }
  TEST(second)() { run(); }
  // The system prefers the main thread for such a signal, so the test that is not on it sends the signal.
  static void run() {
    meet("both run", 2);
    if (gettid() != getpid()) kill(getpid(), SIGABRT);
    hang();
  }
};

struct WaitsForADestructor {
  TEST_CLASS(WaitsForADestructor, .parallel_tests(2));
  TEST(destroys)() {
    meet("both run", 2);
    use_up_fixture([] {
      note("destroying");
      await_note("asks");
      std::this_thread::sleep_for(time_limit() * 3 / 2);
    });
  }
  TEST(asks, .timeout(time_limit()))() {
    meet("both run", 2);
    await_note("destroying");
    note("asks");
    use_fixture("used up", [] {});
  }
};

struct Devices {
  TEST_CLASS(Devices);
  ARGUMENT_SUPPLIER() {
    std::vector<std::string> names{"a", "b", "c", "d"};
    std::erase(names, variable("MISSING"));
    return names;
  }
  TEST(works)(const std::string& name) { CHECK(variable("FIXED").find(name) != std::string::npos); }
};

struct Unnamed {
  struct Value {
    int number;
  };
  TEST_CLASS(Unnamed);
  ARGUMENT_SUPPLIER() { return std::vector<Value>{{1}, {2}}; }
  TEST(works)(const Value& value) { CHECK(value.number == 1); }
};

struct Exits final : argosy::Reporter {
  Exits() {
    if (!variable("IN_CONSTRUCTOR").empty()) std::exit(0);
  }
  void on_event(const argosy::Event& /*event*/) override { std::exit(0); }
};

}  // namespace

REGISTER_REPORTER("exits", Exits);

TEST_CASE("prints a DEL byte") { FAIL("\x7f"); }
