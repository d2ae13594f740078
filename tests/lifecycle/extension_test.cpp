#include <argosy/interceptor.hpp>
#include <argosy/reporter.hpp>

#include "support/harness.hpp"
#include "text/strings.hpp"

using argosy::Phase;
using argosy::Step;

namespace {

template <char Name>
struct Tracing : argosy::Interceptor {
  bool applies_to(const argosy::ClassContext& test_class) const override { return test_class.name() != "Exempt"; }
  void before(Phase& phase) override { trace(Name + ("<" + std::string(name_of(phase.step())))); }
  void after(Phase& phase) override { trace(Name + (">" + std::string(name_of(phase.step())))); }
};
ARGOSY_REGISTER_INTERCEPTOR(Tracing<'a'>);
ARGOSY_REGISTER_INTERCEPTOR(Tracing<'b'>);

struct Bare {
  ARGOSY_TEST_CLASS(Bare);
  ARGOSY_ARGUMENT_SUPPLIER() { return 1; }
  ARGOSY_TEST(t)() { trace("body"); }
};

struct Exempt {
  ARGOSY_TEST_CLASS(Exempt);
  ARGOSY_TEST(t)() {}
};

struct WithOwn {
  ARGOSY_TEST_CLASS(WithOwn, .intercept<Tracing<'c'>>());
  ARGOSY_TEST(t)() { trace("body"); }
};

using Script = std::function<void(Phase&)>;
Step scripted_step;
Script script_before;
Script script_after;
bool body_fails = false;

struct Scripted : argosy::Interceptor {
  void before(Phase& phase) override {
    if (phase.step() == scripted_step && script_before) script_before(phase);
  }
  void after(Phase& phase) override {
    if (phase.step() == scripted_step && script_after) script_after(phase);
  }
};
ARGOSY_REGISTER_INTERCEPTOR(Scripted);

struct Full {
  ARGOSY_TEST_CLASS(Full);
  ARGOSY_PREPARE() { trace("prepare"); }
  ARGOSY_BEFORE_ALL() { trace("before_all"); }
  ARGOSY_BEFORE_EACH() { trace("before_each"); }
  ARGOSY_TEST(t)() {
    trace("test");
    ARGOSY_CHECK_FALSE(body_fails);
  }
  ARGOSY_AFTER_EACH() { trace("after_each"); }
  ARGOSY_AFTER_ALL() { trace("after_all"); }
  ARGOSY_CONCLUDE() { trace("conclude"); }
};

struct Expecting {
  ARGOSY_TEST_CLASS(Expecting);
  ARGOSY_TEST(t, .should_fail())() { ARGOSY_CHECK_FALSE(body_fails); }
};

Run intercepted(Step step, Script before, Script after = {}, bool fails = false) {
  scripted_step = step;
  script_before = std::move(before);
  script_after = std::move(after);
  body_fails = fails;
  return run<Scripted, Full>();
}

std::string traced_steps_of(const Run& result) { return argosy::detail::join(result.trace, " "); }

const std::string all_steps = "prepare before_all before_each test after_each after_all conclude";

void throws(Phase& /*phase*/) { throw std::runtime_error("from the interceptor"); }

struct Counting : argosy::Reporter {
  explicit Counting(argosy::Sink& sink) : out(&sink) {}
  void on_event(const argosy::Event& event) override {
    if (const auto* step = event.as<argosy::StepFinished>()) out->write(std::string(name_of(step->step)) + " ");
    if (const auto* end = event.as<argosy::RunFinished>()) out->write(std::to_string(end->totals.passed));
  }
  argosy::Sink* out;
};
ARGOSY_REGISTER_REPORTER("count", Counting);

struct Throwing : argosy::Reporter {
  void on_event(const argosy::Event& event) override {
    if (event.as<argosy::TestFinished>() != nullptr) throw std::runtime_error("broken");
  }
};
ARGOSY_REGISTER_REPORTER("throwing", Throwing);

struct Usurper : Throwing {};
ARGOSY_REGISTER_REPORTER("JUnit", Usurper);

}  // namespace

TEST_CASE("an interceptor is called around every phase, also where the class has no hook") {
  CHECK(traced_steps_of(run<Tracing<'a'>, Bare>()) ==
        "a<engine_start a>engine_start a<construct a>construct a<prepare a>prepare a<argument_supplier "
        "a>argument_supplier "
        "a<before_all a>before_all a<before_each a>before_each a<test body a>test a<after_each a>after_each "
        "a<after_all a>after_all a<destroy a>destroy a<conclude a>conclude a<destroy a>destroy a<engine_end "
        "a>engine_end");
}

TEST_CASE("global interceptors come first, after-calls go in reverse, and the predicate leaves classes out") {
  CHECK_THAT(traced_steps_of(run<Tracing<'a'>, Tracing<'b'>, WithOwn>()),
             Contains("a<test b<test c<test body c>test b>test a>test"));
  CHECK(traced_steps_of(run<Tracing<'a'>, Exempt>()) == "a<engine_start a>engine_start a<engine_end a>engine_end");
}

TEST_CASE("an interceptor sees the contexts and the outcome") {
  const Run result = intercepted(
      Step::test, {},
      [](Phase& phase) {
        trace(argosy::to_text(std::tuple(id_of(phase.subject()), phase.test_context()->name(),
                                         phase.class_context()->name(),
                                         &phase.argument_context()->parent().parent() == &phase.engine_context(),
                                         name_of(phase.status()), phase.failures().front().message)));
      },
      true);
  CHECK(result.trace.at(4) == R"x(("Full/t", "t", "Full", true, "failed", "CHECK_FALSE(body_fails) failed"))x");
}

TEST_CASE("an interceptor can skip, fail or forgive a step") {
  const Run skipped = intercepted(Step::before_all, [](Phase& phase) { phase.skip("no device"); });
  CHECK(traced_steps_of(skipped) == "prepare after_all conclude");
  CHECK(skipped.by_id.at("Full/t").skip_reason == "no device");
  CHECK(intercepted(Step::test, {}, [](Phase& phase) { phase.fail("leaked"); }).failure("Full/t") == "leaked");
  CHECK(intercepted(Step::test, {}, [](Phase& phase) { phase.forgive(); }, true).results == Strings{"passed Full/t"});
}

TEST_CASE("an interceptor can neither skip a teardown nor make a pass of what did not run") {
  const Run result = intercepted(Step::after_all, [](Phase& phase) { phase.skip("why not"); });
  CHECK(traced_steps_of(result) == all_steps);
  CHECK_THAT(result.failure("Full/(after_all)"), Contains("a teardown always runs"));
  const auto forgive = [](Phase& phase) { phase.forgive(); };
  CHECK(intercepted(Step::test, throws, forgive).results == Strings{"skipped Full/t"});
  CHECK(intercepted(Step::construct, throws, forgive).results == Strings{"failed Full/(construct)", "skipped Full/t"});
}

TEST_CASE(".should_fail forgives no failure of an interceptor's") {
  intercepted(Step::test, {}, throws, GENERATE(true, false));
  CHECK(run<Scripted, Expecting>().results == Strings{"failed Expecting/t"});
}

TEST_CASE("an interceptor that throws fails its step and skips no teardown") {
  const auto [step, culprit, steps_if_before] = GENERATE(table<Step, std::string, std::string>({
      {Step::engine_start, "(run)", ""},
      {Step::construct, "Full/(construct)", ""},
      {Step::prepare, "Full/(prepare)", "conclude"},
      {Step::before_all, "Full/(before_all)", "prepare after_all conclude"},
      {Step::before_each, "Full/t", "prepare before_all after_each after_all conclude"},
      {Step::test, "Full/t", "prepare before_all before_each after_each after_all conclude"},
      {Step::after_each, "Full/t", all_steps},
      {Step::after_all, "Full/(after_all)", all_steps},
      {Step::conclude, "Full/(conclude)", all_steps},
      {Step::destroy, "Full/(destroy)", all_steps},
      {Step::engine_end, "(run)", all_steps},
  }));
  const Run before = intercepted(step, throws);
  CHECK(traced_steps_of(before) == steps_if_before);
  CHECK_THAT(before.failure(culprit), Contains("from the interceptor"));
  const Run after = intercepted(step, {}, throws);
  CHECK_THAT(after.failure(culprit), Contains("from the interceptor"));
  CHECK(after.by_id.contains("Full/t"));
  for (const auto& [set_up, teardown] :
       {std::pair("prepare", "conclude"), {"before_all", "after_all"}, {"before_each", "after_each"}}) {
    CHECK(std::count(after.trace.begin(), after.trace.end(), set_up) ==
          std::count(after.trace.begin(), after.trace.end(), teardown));
  }
}

TEST_CASE("a reporter of the user's gets the events, and a file or the console's place") {
  CHECK(run<Counting, Exempt>({"--report", "count"}).out == "construct test destroy 1");
  const Folder folder;
  CHECK_THAT((run<Counting, Exempt>({"--report", "count=" + folder / "n"}).out), Contains("1 passed"));
  CHECK(folder.read("n") == "construct test destroy 1");
}

TEST_CASE("a reporter that throws fails the run, and costs no teardown and no other report") {
  const Folder folder;
  body_fails = false;
  const Run result =
      run<Throwing, Full>({"--report", "throwing=" + folder / "bad", "--report", "tap=" + folder / "good"});
  CHECK(result.exit_code == 1);
  CHECK(result.err == "error: the report \"throwing\" threw std::runtime_error: broken\n");
  CHECK(traced_steps_of(result) == all_steps);
  CHECK(folder.names() == Strings{"good"});
}

TEST_CASE("a reporter cannot take a name that is in use") {
  CHECK_THAT((run<Usurper, Exempt>().err), Contains("the reporter's name \"JUnit\" is taken by a built-in one"));
}
