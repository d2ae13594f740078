// Classes in which a failure could be lost, forgiven or blamed on the wrong scope. ownership_test.py selects one
// class for each run. The steps wait for each other through the journal, so their order does not depend on timing.
#include <argosy/interceptor.hpp>
#include <argosy/keyed.hpp>

#include <stdexcept>

#include "fixed_cases.hpp"

namespace {

// A failure, and then the loss of the process that it happened in.

struct FailsBeforeACrash {
  TEST_CLASS(FailsBeforeACrash, .timeout(time_limit()));

  ARGUMENT_SUPPLIER() { return {"ended test", "argument", "destructor", "unbound", "own"}; }

  BEFORE_ALL(const std::string& owner) {
    if (owner == "argument") bound = argosy::bind([] { fail_check("earlier failure"); });
  }

  TEST(first)(const std::string& owner) {
    if (owner == "ended test") bound = argosy::bind([] { fail_check("earlier failure"); });
    if (owner == "destructor") use_up_fixture([] { fail_check("earlier failure"); });
  }

  TEST(second)(const std::string& owner) {
    if (!is_first_time("second")) return;
    if (bound) on_another_thread(bound);
    if (owner == "unbound") on_another_thread([] { fail_check("earlier failure"); });
    if (owner == "own") fail_check("earlier failure");
    lose_the_process_once();
  }

  std::function<void()> bound;
};

struct LateAndCrashing {
  TEST_CLASS(LateAndCrashing);

  TEST(runs, .timeout(time_limit()))(argosy::TestContext& context) {
    wait_until_told_to_stop(context);
    std::abort();
  }
};

struct ManyFailures {
  TEST_CLASS(ManyFailures);

  TEST(fails)(argosy::TestContext& context) {
    for (int number = 0; number < 150; ++number) {
      fail_check("body " + std::to_string(number));
      context.defer([] { fail_check("deferred"); });
    }
  }
};

// The three ways to forgive a failure, each with failures of several owners.

void fail_as(const std::string& owner, argosy::TestContext& context) {
  const auto fail = [] { fail_check("the failure"); };
  if (owner == "own") fail();
  if (owner == "bound") on_another_thread(argosy::bind(fail));
  if (owner == "unbound") on_another_thread(fail);
  if (owner == "ended test") on_another_thread(context.parent().map().get<std::function<void()>>("of ended test"));
  if (owner == "argument") on_another_thread(context.parent().map().get<std::function<void()>>("of argument"));
  if (owner == "destructor") use_up_fixture(fail);
  if (owner == "mistyped key") static_cast<void>(context.map().get<int>("the failure"));
  if (owner == "fixture that throws")
    context.shared<int>("a", []() -> int { throw std::runtime_error("the failure"); });
  if (owner == "fixture that checks") {
    context.shared<int>("b", [&] {
      fail();
      return 0;
    });
  }
}

struct ForgiveEverything : argosy::Interceptor {
  void after(argosy::Phase& phase) override {
    if (phase.test_context() != nullptr && phase.test_context()->name() == "intercepted") phase.forgive();
  }
};

struct Forgiving {
  TEST_CLASS(Forgiving, .intercept<ForgiveEverything>());

  ARGUMENT_SUPPLIER() {
    return {"own",
            "bound",
            "unbound",
            "ended test",
            "argument",
            "destructor",
            "mistyped key",
            "fixture that throws",
            "fixture that checks"};
  }

  static void store_bound_failure(argosy::ArgumentContext& context, const std::string& key) {
    context.map().put<std::function<void()>>(key, argosy::bind([] { fail_check("the failure"); }));
  }

  BEFORE_ALL(argosy::ArgumentContext& context) { store_bound_failure(context, "of argument"); }

  TEST(binds)(argosy::TestContext& context) { store_bound_failure(context.parent(), "of ended test"); }

  TEST(retried, .depends_on("binds").retries(1))(const std::string& owner, argosy::TestContext& context) {
    if (context.attempt() == 1) fail_as(owner, context);
  }

  TEST(expected, .depends_on("binds").should_fail())(const std::string& owner, argosy::TestContext& context) {
    fail_as(owner, context);
    // Without a failure of its own, the test would fail for having passed.
    fail_check("known");
  }

  TEST(intercepted, .depends_on("binds"))(const std::string& owner, argosy::TestContext& context) { fail_as(owner, context); }

  TEST(last)() { note("last"); }
};

// Crashes that belong to another scope than the running test.

struct CrashAfterItsTest {
  TEST_CLASS(CrashAfterItsTest);

  TEST(binds)() {
    crash = argosy::bind([] { std::abort(); });
  }

  TEST(bystander)() {
    note("bystander");
    if (crash) on_another_thread(crash);
  }

  std::function<void()> crash;
};

struct CrashOfAnArgument {
  TEST_CLASS(CrashOfAnArgument);

  BEFORE_ALL() {
    crash = argosy::bind([] { std::abort(); });
  }

  TEST(first)() { on_another_thread(crash); }
  TEST(second)() {}

  std::function<void()> crash;
};

struct BoundInAFixture {
  TEST_CLASS(BoundInAFixture);

  TEST(makes)(argosy::TestContext& context) {
    using Monitor = std::function<void()>;
    on_another_thread(
        context.shared<Monitor>("monitor", [] { return Monitor(argosy::bind([] { fail_check("monitor"); })); }));
  }
};

struct DeathInAFixture {
  TEST_CLASS(DeathInAFixture);

  TEST(dies, .should_die(""))(argosy::TestContext& context) {
    context.shared<int>("broken", []() -> int { std::abort(); });
  }
};

struct CrashOfAnUnboundThread {
  TEST_CLASS(CrashOfAnUnboundThread);

  TEST(starts_it)() {
    if (is_first_time("crash")) on_another_thread([] { std::abort(); });
  }
};

struct Bystanders {
  TEST_CLASS(Bystanders, .parallel_tests(2));

  static void wait_for_the_crash() {
    note("ready");
    hang();
  }

  TEST(crashes)() {
    await_note("ready");
    on_another_thread(argosy::bind([] { std::abort(); }));
  }

  TEST(innocent)() {
    if (is_first_time("innocent")) wait_for_the_crash();
  }

  TEST(failed)() {
    if (!is_first_time("failed")) return;
    fail_check("earlier failure");
    wait_for_the_crash();
  }

  TEST(late, .timeout(time_limit()))(argosy::TestContext& context) {
    if (!is_first_time("late")) return;
    wait_until_told_to_stop(context);
    wait_for_the_crash();
  }
};

// With --fixture-cache 1, the second test's request evicts the first test's fixture.
struct Eviction {
  TEST_CLASS(Eviction);

  static void destroy() {
    const std::string fault = variable("DESTRUCTOR");
    if (fault == "check") fail_check("in the destructor");
    if (fault == "crash") std::abort();
    if (fault == "slow") std::this_thread::sleep_for(time_limit() * 2);
    if (fault == "stuck") hang();
  }

  TEST(makes)() { use_fixture("old", destroy); }
  TEST(makes_with_a_limit, .timeout(time_limit()))() { use_fixture("old", destroy); }
  TEST(evicts)() {
    use_fixture("new", [] {});
  }
  TEST(evicts_with_a_limit, .timeout(time_limit()))() {
    use_fixture("new", [] {});
  }
};

// Teardowns that a crash prevents.

struct LostAfterAll {
  TEST_CLASS(LostAfterAll, .parallel_arguments(2));

  ARGUMENT_SUPPLIER() { return {"finished", "crashing"}; }

  TEST(runs)(const std::string& argument) {
    if (argument == "finished") return;
    await_note("tearing down");
    lose_the_process_once();
  }

  AFTER_ALL(const std::string& argument) {
    if (argument == "finished" && is_first_time("tearing down")) hang();
  }
};

struct LostDestructor {
  TEST_CLASS(LostDestructor);

  static void use() {
    use_fixture("server", [] { note("destroyed"); });
  }

  TEST(uses)() { use(); }
  TEST(crashes)() { lose_the_process_once(); }
  TEST(uses_again)() { use(); }
  TEST(dies, .should_die(""))() {
    use();
    std::abort();
  }

  AFTER_ALL() { note("after all"); }
  CONCLUDE() { note("conclude"); }
};

// Steps that run again in another process.

struct SetUpHangsWhenRepeated {
  TEST_CLASS(SetUpHangsWhenRepeated);

  BEFORE_ALL() {
    if (!is_first_time("set-up")) hang();
  }

  TEST(dies, .should_die("").timeout(time_limit()))() { std::abort(); }
};

struct SetUpFailsWhenRepeated {
  TEST_CLASS(SetUpFailsWhenRepeated);

  BEFORE_ALL() {
    note("set-up");
    if (times_noted("set-up") == 2) fail_check("second set-up");
  }

  TEST(dies, .should_die(""))() { std::abort(); }
};

struct ProviderCrashes {
  TEST_CLASS(ProviderCrashes);

  LOCK_PROVIDER(argosy::LockRequest& request) {
    if (request.is_test()) std::abort();
  }

  TEST(runs)() {}
};

struct ProvidedLock {
  TEST_CLASS(ProvidedLock, .parallel_tests(3));

  LOCK_PROVIDER(argosy::LockRequest& request) {
    if (request.is_test() && request.test_name() != "dies") request.lock("printer");
  }

  TEST(prerequisite)() {
    note("takes");
    note("releases");
  }

  TEST(dies, .depends_on("prerequisite").should_die(""))() { std::abort(); }

  TEST(rival, .depends_on("prerequisite"))() {
    note("takes");
    // This gives the death test's process time to break in. If the lock holds, the length of the wait does not matter.
    for (int tries = 0; tries < 100 && times_noted("takes") < 3; ++tries)
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    note("releases");
  }
};

struct SkipsWhenRepeated {
  TEST_CLASS(SkipsWhenRepeated);

  static void run(const std::string& step) {
    if (variable("STEP") == step && !is_first_time(step)) SKIP("done before");
  }

  PREPARE() { run("prepare"); }

  ARGUMENT_SUPPLIER() {
    run("supplier");
    return {"only"};
  }

  BEFORE_ALL() { run("before_all"); }
  TEST(prerequisite)() { run("prerequisite"); }
  TEST(dies, .depends_on("prerequisite").should_die(""))() { std::abort(); }
  TEST(crashes, .depends_on("prerequisite").retries(1))() { lose_the_process_once(); }
};

// Latches that can never open.

struct LatchForEachArgument {
  TEST_CLASS(LatchForEachArgument, .parallel_tests(2));

  ARGUMENT_SUPPLIER() { return {"first", "second"}; }

  TEST(left)() { argosy::keyed_latch("handshake", 2).arrive_and_wait(); }
  TEST(right)() { argosy::keyed_latch("handshake", 2).arrive_and_wait(); }
};

struct LatchPartnerCrashes {
  TEST_CLASS(LatchPartnerCrashes, .parallel_tests(2));

  TEST(waits)() {
    std::latch& latch = argosy::keyed_latch("handshake", 2);
    note("waiting");
    latch.arrive_and_wait();
  }

  TEST(crashes)() {
    await_note("waiting");
    std::abort();
  }
};

}  // namespace
