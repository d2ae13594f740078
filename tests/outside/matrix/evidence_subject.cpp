// The subject of evidence_test.py. The variable ENDING says how the tests that are named `ends` end.
#include <argosy/argosy.hpp>
#include <argosy/child_process.hpp>

#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <string>
#include <vector>

namespace {

// The program's log has far more lines than the message of a failure shows, and one more line when it is stopped.
argosy::Command server(const std::string& name) {
  const std::string script = "trap 'echo stopped; exit' TERM; echo $0; seq 5000; echo ready; sleep 600 & wait";
  return argosy::Command("sh", {"-c", script, name}).ready_when_logged("ready");
}

void end_as_told() {
  const char* const variable = std::getenv("ENDING");  // NOLINT(concurrency-mt-unsafe): nothing changes a variable.
  const std::string ending = variable != nullptr ? variable : "";
  if (ending == "abort") std::abort();
  if (ending == "kill") static_cast<void>(std::raise(SIGKILL));
  if (ending == "exit") _exit(0);
  CHECK(ending != "check");
}

}  // namespace

struct Servers {
  TEST_CLASS(Servers);
  ARGUMENT_SUPPLIER() { return {argosy::named("bad", true), argosy::named("good", false)}; }
  BEFORE_ALL(argosy::ArgumentContext& context) { argosy::start_process(context, server(context.argument().name())); }

  TEST(passes)(argosy::TestContext& context) { argosy::start_process(context, server("unused")); }

  TEST(ends)(bool is_bad, argosy::TestContext& context) {
    argosy::start_process(context, server("own"));
    context.attach("before.txt", "written before the end");
    context.record("before", 1);
    if (is_bad) end_as_told();
  }
};

struct Stuck {
  TEST_CLASS(Stuck);
  BEFORE_ALL(argosy::ArgumentContext& context) { argosy::start_process(context, server("waited for")); }
  TEST(waits, .timeout(std::chrono::milliseconds(10)))() {
    while (true) pause();
  }
};

struct ManyFailures {
  TEST_CLASS(ManyFailures);
  PREPARE(argosy::ClassContext& context) { argosy::start_process(context, server("shared")); }
  ARGUMENT_SUPPLIER() { return std::vector<int>(50); }
  TEST(fails, .retries(1))() { FAIL(); }
};

struct Starting {
  TEST_CLASS(Starting);
  static argosy::Command broken() { return argosy::Command("sh", {"-c", "echo the cause; seq 100; exit 3"}); }

  TEST(fails_to_start)(argosy::TestContext& context) {
    argosy::start_process(context.parent(), broken().ready_when_logged("ready"));
  }
  TEST(catches_the_error)(argosy::TestContext& context) { CHECK_THROWS(argosy::run_process(context.parent(), broken())); }
  TEST(fails_after_a_success)(argosy::TestContext& context) {
    FAIL(argosy::run_process(context, argosy::Command("echo", {"done"})));
  }
  TEST(fails_as_declared, .should_fail())(argosy::TestContext& context) {
    argosy::start_process(context, server("forgiven"));
    FAIL();
  }
};

struct LateFailure {
  TEST_CLASS(LateFailure);
  BEFORE_ALL(argosy::ArgumentContext& context) {
    context.defer([] { FAIL("after the server has stopped"); });
    argosy::start_process(context, server("late"));
  }
  TEST(passes)() {}
};

struct Dying {
  TEST_CLASS(Dying);
  BEFORE_ALL(argosy::ArgumentContext& context) { context.record("set-up", context.worker_number()); }

  TEST(ends, .should_die(""))(argosy::TestContext& context) {
    argosy::start_process(context, server("dying"));
    context.attach("last words.txt", "goodbye");
    context.record("lives", 9);
    end_as_told();
  }
};

struct Everywhere {
  TEST_CLASS(Everywhere, .parallel_arguments(4));
  ARGUMENT_SUPPLIER() { return {1, 2, 3, 4}; }
  PREPARE(argosy::ClassContext& context) { context.attach("same.txt", "prepared"); }

  TEST(attaches)(int number, argosy::TestContext& context) {
    for (int copy = 0; copy < 10; ++copy) context.parent().parent().parent().attach("same.txt", std::to_string(number));
    context.attach("../<b>]]& \x1b.txt", std::to_string(number));
    context.record("size", number * 1.5, "<\"MB\">");
  }
};

TEST_CASE("Forks") {
  argosy::TestContext& context = argosy::this_test();
  const pid_t child = fork();
  if (child == 0) {
    CHECK_THROWS(context.attach("a.txt", "text"));
    CHECK_THROWS(context.record("a", 1));
    _exit(0);
  }
  int status = -1;
  CHECK(waitpid(child, &status, 0) == child);
  CHECK(status == 0);
}

struct Nesting {
  TEST_CLASS(Nesting, .parallel_tests(2));
  ARGUMENT_SUPPLIER() { return {argosy::named("a", 0)}; }
  BEFORE_ALL(argosy::ArgumentContext& context) { argosy::start_process(context, server("outer")); }
};

struct Inner {
  NESTED_CLASS(Inner, Nesting);
  BEFORE_ALL(argosy::ArgumentContext& context) {
    argosy::start_process(context, server("inner"));
    context.record("set-up", 1);
  }
  TEST(ends)() { end_as_told(); }
};

struct Innermost {
  NESTED_CLASS(Innermost, Inner);
  BEFORE_ALL() { FAIL(); }
  TEST(is_blocked)() {}
};

struct Sibling {
  NESTED_CLASS(Sibling, Nesting);
  TEST(is_known, .known_failure("*", "bug 1"))() { FAIL(); }
};
