// The program of survival_test.py: crashes, time limits, interrupts and death tests.
#include <argosy/bind.hpp>
#include <argosy/interceptor.hpp>
#include <argosy/reporter.hpp>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include "../support/journal.hpp"

using namespace std::chrono_literals;

namespace {

[[gnu::noinline]] int recurse(long depth) {
  std::array<volatile char, 256> ballast{};
  return depth < 0 ? 0 : recurse(depth + 1) + ballast[1];
}

// glibc detects this damage to the heap, and aborts, while it holds the lock of its main arena.
void free_twice() {
  void* volatile block = std::malloc(4000);
  [[maybe_unused]] void* volatile fence = std::malloc(4000);
  std::free(block);
  std::free(block);  // NOLINT(clang-analyzer-cplusplus.NewDelete)
}

void go_wrong(const std::string& way) {
  if (way == "fault") write_to_nowhere();
  if (way == "terminate") std::terminate();
  if (way == "quick_exit") std::quick_exit(0);
  if (way == "overflow") recurse(0);
  if (way == "heap") free_twice();
  if (way == "unbound thread") std::thread(write_to_nowhere).join();
  if (way == "bound overflow") std::thread(argosy::bind([] { recurse(0); })).join();
  if (way == "uncaught") std::thread([] { throw std::runtime_error("nobody catches this"); }).join();
  if (way == "_exit") _exit(0);
}

struct Three {
  TEST_CLASS(Three);
  BEFORE_ALL() { note("set up"); }
  TEST(first)() { std::cout << std::string(3000, 'x'); }
  TEST(second)() {
    CHECK(variable("WAY").empty());
    std::puts("a whole line");
    std::cout << "a stream's text";
    std::fputs("the assertion", stderr);
    go_wrong(variable("WAY"));
  }
  TEST(third)() {}
  AFTER_ALL() { note("torn down"); }
};

template <class Function>
Function pass_through(Function function) {
  write_to_nowhere();
  return function;
}

TEST_CASE("a faulty case") {
  pass_through([] { note("went on"); })();
}

struct Neighbours {
  TEST_CLASS(Neighbours, .parallel_arguments(3));
  ARGUMENT_SUPPLIER() { return {"crashes", "innocent", "failing"}; }
  TEST(t)(const std::string& name) {
    std::cout << "text of " << name;
    const bool is_first_time = times_noted(name) == 0;
    CHECK(!(name == "failing" && is_first_time));
    note(name);
    if (is_first_time) meet("all run", 3);
    if (name == "crashes" && (is_first_time || variable("ONCE").empty())) go_wrong(variable("WAY"));
    if (is_first_time) hang();
  }
};

struct Resumes {
  TEST_CLASS(Resumes);
  int written = 0;
  TEST(writes)() { written = 7; }
  TEST(crashes_twice, .retries(2))(argosy::TestContext& test) {
    if (test.attempt() < 3) std::abort();
  }
  TEST(crashes, .retries(1))() { std::abort(); }
  TEST(reads, .depends_on("writes"))() { CHECK(written == 7); }
  TEST(needs_the_crashed, .depends_on("crashes"))() {}
  TEST(no_expected_failure, .should_fail())() { std::abort(); }
};

struct Stops {
  TEST_CLASS(Stops, .stop_on_failure());
  BEFORE_ALL() { note("set up"); }
  TEST(crashes)() { std::abort(); }
  TEST(later)() {}
};

struct Limits {
  TEST_CLASS(Limits, .timeout(1h));
  TEST(asks, .timeout(20ms))(argosy::ArgumentContext& context) {
    while (!context.should_stop()) std::this_thread::yield();
  }
  TEST(asks_on_a_thread, .timeout(20ms))(argosy::TestContext& context) {
    std::thread([&] {
      while (!context.should_stop()) std::this_thread::yield();
    }).join();
  }
  TEST(polls, .timeout(20ms))() { CHECK_EVENTUALLY(1h, false); }
  TEST(is_late, .timeout(1ms) .should_fail())() {
    std::this_thread::sleep_for(20ms);
    FAIL();
  }
  TEST(has_the_limit_of_its_class)(argosy::TestContext& context) {
    std::this_thread::sleep_for(20ms);
    CHECK(!context.should_stop());
  }
};

struct Stuck {
  TEST_CLASS(Stuck, .parallel_arguments(2));
  ARGUMENT_SUPPLIER() { return {"spins", "other", "waiting"}; }
  BEFORE_ALL(const std::string& name) {
    note("set up " + name);
    if (name == "spins") await_note("set up other");
    if (name == "other") await_note("go on");
  }
  TEST(first, .timeout(3s))(const std::string& name) {
    for (volatile bool forever = name == "spins"; forever;) {
    }
  }
  TEST(second)() {}
  AFTER_ALL(const std::string& name) { note("torn down " + name); }
};

struct Hesitant final : argosy::Reporter {
  void on_event(const argosy::Event& event) override {
    if (event.as<argosy::TestFinished>() == nullptr) return;
    note("reporting");
    await_note("go on");
  }
};
REGISTER_REPORTER("hesitant", Hesitant);

struct Interrupted final : argosy::Reporter {
  void on_event(const argosy::Event& event) override {
    if (event.as<argosy::TestFinished>() == nullptr || std::exchange(has_raised, true)) return;
    std::raise(SIGINT);
    std::raise(SIGINT);
  }
  bool has_raised = false;
};
REGISTER_REPORTER("interrupted", Interrupted);

TEST_CASE("is deaf") {
  note("deaf");
  for (;;) {
    pause();
    note("got a signal");
  }
}

// Once the reporter has its result, no other test can start.
TEST_CASE("ends beside the deaf one") { await_note("deaf"); }

struct Waits {
  TEST_CLASS(Waits, .parallel_arguments(2));
  ARGUMENT_SUPPLIER() { return {"a", "b", "c"}; }
  BEFORE_ALL(const std::string& name) { note("set up " + name); }
  TEST(first)() {}
  TEST(second)(argosy::TestContext& context) {
    note("waiting");
    if (!variable("DEAF").empty()) hang();
    while (!context.should_stop()) std::this_thread::sleep_for(1ms);
  }
  TEST(third)() { note("third"); }
  AFTER_ALL(const std::string& name, argosy::ArgumentContext& context) {
    CHECK(!context.should_stop());
    note("torn down " + name);
  }
};

struct Dies {
  TEST_CLASS(Dies, .parallel_tests(4));
  ARGUMENT_SUPPLIER() { return {"x", "y"}; }
  BEFORE_ALL(const std::string& name, argosy::ArgumentContext& context) { context.map().put("text", "bad " + name); }
  AFTER_ALL() { note("torn down"); }

  TEST(aborts, .should_die("bad [xy]$"))(argosy::ArgumentContext& context) {
    std::cerr << context.map().get<std::string>("text");
    std::abort();
  }
  TEST(exits_at_once, .should_die("^no way"))() {
    std::fputs("no way", stderr);
    _exit(3);
  }
  TEST(after_another, .depends_on("aborts").should_die(""))() { std::exit(1); }
  TEST(late_death, .retries(1) .should_die(""))(argosy::TestContext& test) {
    if (test.attempt() == 2) std::abort();
  }
  TEST(ordinary)() { note("ordinary"); }
  TEST(skips, .should_die(""))() { SKIP("not here"); }
  TEST(survives, .should_die(""))() {}
  TEST(exits_with_zero, .should_die(""))() { std::exit(0); }
  TEST(says_something_else, .should_die("expected"))() {
    std::puts("expected");
    std::fputs("different", stderr);
    std::abort();
  }
  TEST(fails_first, .should_die(""))() {
    CHECK(1 == 2);
    _exit(1);
  }
};

struct DiesTooEarly {
  TEST_CLASS(DiesTooEarly);
  BEFORE_EACH() { std::abort(); }
  TEST(t, .should_die(""))() { std::abort(); }
};

struct BadConstructor {
  TEST_CLASS(BadConstructor, .instance(argosy::per_argument));
  BadConstructor() { std::abort(); }
  TEST(t)() {}
};

struct BadPayload {
  TEST_CLASS(BadPayload);
  ARGUMENT_SUPPLIER() {
    CHECK(false);
    return std::shared_ptr<int>(nullptr, [](int*) { std::abort(); });
  }
  TEST(t)() {}
};

struct Unnamed {
  TEST_CLASS(Unnamed, .retries(1));
  struct Opaque {};
  ARGUMENT_SUPPLIER() { return std::vector<Opaque>(2); }
  TEST(crashes_once)(argosy::TestContext& test) {
    if (test.attempt() == 1) std::abort();
  }
  TEST(dies, .should_die(""))() { std::abort(); }
};

struct Aborts : argosy::Interceptor {
  void after(argosy::Phase& phase) override {
    if (phase.step() == argosy::Step::test && phase.engine_context().worker_number() > 0) std::abort();
  }
};

struct DiesOutsideItsBody {
  TEST_CLASS(DiesOutsideItsBody, .intercept<Aborts>());
  TEST(t, .should_die(""))() {}
};

struct DiesUnwatched {
  TEST_CLASS(DiesUnwatched);
  BEFORE_ALL(argosy::ArgumentContext& context) {
    if (context.worker_number() == 0) return;
    note("ready");
    await_note("go on");
  }
  TEST(late, .should_die("").timeout(100ms))() {
    std::this_thread::sleep_for(110ms);
    _exit(3);
  }
  TEST(in_time, .should_die("").timeout(3s))() { std::abort(); }
};

struct CrashesOnceStuck {
  TEST_CLASS(CrashesOnceStuck, .parallel_tests(2));
  BEFORE_ALL() { note("set up"); }
  TEST(stuck, .timeout(1ms))() {
    await_note("go on");
    std::abort();
  }
  TEST(innocent)() {
    if (times_noted("set up") == 1) hang();
  }
};

}  // namespace

TEST_CASE("dies late", .should_die("").timeout(1ms)) {
  std::this_thread::sleep_for(20ms);
  std::abort();
}

TEST_CASE("quickly exits with zero", .should_die("")) { std::quick_exit(0); }

TEST_CASE("terminates itself", .should_die("")) { std::raise(SIGTERM); }

TEST_CASE("hangs instead of dying", .should_die("").timeout(50ms)) { hang(); }

TEST_CASE("freezes", .timeout(3s)) { std::raise(SIGSTOP); }

TEST_CASE("takes a while", .timeout(1ms)) { std::this_thread::sleep_for(200ms); }
