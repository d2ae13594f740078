#include <memory>
#include <stdexcept>

#include "support/harness.hpp"
#include "text/strings.hpp"

namespace {

enum class Fault { none, exception, odd_exception, check, require, skip };

Fault fault = Fault::none;
std::string faulty_step;

void step(const std::string& name) {
  trace(name);
  if (name != faulty_step) return;
  if (fault == Fault::exception) throw std::runtime_error("broken");
  if (fault == Fault::odd_exception) throw 42;
  ARGOSY_CHECK(fault != Fault::check);
  ARGOSY_REQUIRE(fault != Fault::require);
  if (fault == Fault::skip) ARGOSY_SKIP("not today");
}

struct C {
  ARGOSY_TEST_CLASS(C);
  C() { step("construct"); }
  ~C() { trace("destroy"); }
  ARGOSY_PREPARE() { step("prepare"); }
  ARGOSY_ARGUMENT_SUPPLIER() {
    step("supplier");
    return {"a", "b", "c"};
  }
  ARGOSY_BEFORE_ALL(const std::string& argument) { step("all(" + argument); }
  ARGOSY_BEFORE_EACH(argosy::TestContext& test, const std::string& argument) { step("each(" + test.name() + argument); }
  ARGOSY_TEST(x)(const std::string& argument) { step("x" + argument); }
  ARGOSY_TEST(y)(const std::string& argument) { step("y" + argument); }
  ARGOSY_AFTER_EACH(argosy::TestContext& test, const std::string& argument) { step(test.name() + argument + ")each"); }
  ARGOSY_AFTER_ALL(const std::string& argument) { step(argument + ")all"); }
  ARGOSY_CONCLUDE() { step("conclude"); }
};

struct Other {
  ARGOSY_TEST_CLASS(Other);
  ARGOSY_TEST(z)() { trace("other"); }
};

const std::string start = "construct prepare supplier ";
const std::string a = "all(a each(xa xa xa)each each(ya ya ya)each a)all ";
const std::string b = "all(b each(xb xb xb)each each(yb yb yb)each b)all ";
const std::string c = "all(c each(xc xc xc)each each(yc yc yc)each c)all ";
const std::string end = "conclude destroy other";
const std::string everything = start + a + b + c + end;

std::string steps_of(const Run& result) { return argosy::detail::join(result.trace, " "); }

Strings not_passed(const Run& result) {
  Strings others = result.results;
  std::erase_if(others, [](const std::string& line) { return line.starts_with("passed"); });
  return others;
}

Run run_with(Fault kind, const std::string& where, const Strings& words = {}) {
  fault = kind;
  faulty_step = where;
  return run<C, Other>(words);
}

struct Row {
  std::string step;
  std::string steps;
  Strings after_failure;
  Strings after_skip;
  std::size_t passed_after_failure;
};

}  // namespace

TEST_CASE("the steps run in the documented order") {
  const Run result = run_with(Fault::none, "");
  CHECK(steps_of(result) == everything);
  CHECK(result.results == Strings{"passed C/x/a", "passed C/y/a", "passed C/x/b", "passed C/y/b", "passed C/x/c",
                                  "passed C/y/c", "passed Other/z"});
  CHECK(result.exit_code == 0);
}

TEST_CASE("each row of the failure table holds for each kind of fault") {
  const Strings whole_class{"skipped C/x", "skipped C/y"};
  const Row row = GENERATE_COPY(values<Row>({
      {"construct", "", {"failed C/(construct)", "skipped C/x", "skipped C/y"}, whole_class, 1},
      {"prepare", "construct prepare " + end, {"failed C/(prepare)", "skipped C/x", "skipped C/y"}, whole_class, 1},
      {"supplier", start + end, {"failed C/(argument_supplier)", "skipped C/x", "skipped C/y"}, whole_class, 1},
      {"all(b",
       start + a + "all(b b)all " + c + end,
       {"failed C/(before_all)/b", "skipped C/x/b", "skipped C/y/b"},
       {"skipped C/x/b", "skipped C/y/b"},
       5},
      {"each(xb",
       start + a + "all(b each(xb xb)each each(yb yb yb)each b)all " + c + end,
       {"failed C/x/b"},
       {"skipped C/x/b"},
       6},
      {"xb", everything, {"failed C/x/b"}, {"skipped C/x/b"}, 6},
      {"xb)each", everything, {"failed C/x/b"}, {}, 6},
      {"b)all", everything, {"failed C/(after_all)/b"}, {}, 7},
      {"conclude", everything, {"failed C/(conclude)"}, {}, 7},
  }));
  const Fault kind = GENERATE(Fault::exception, Fault::odd_exception, Fault::check, Fault::require, Fault::skip);
  CAPTURE(row.step, kind);
  const Run result = run_with(kind, row.step);

  // Only a constructor that returns leaves an object to destroy.
  const std::string construction = kind == Fault::check ? "construct destroy other" : "construct other";
  CHECK(steps_of(result) == (row.steps.empty() ? construction : row.steps));
  CHECK(not_passed(result) == (kind == Fault::skip ? row.after_skip : row.after_failure));
  CHECK(result.exit_code == (kind == Fault::skip ? 0 : 1));
  const std::string culprit = row.after_failure.front().substr(std::string("failed ").size());
  for (const auto& [id, outcome] : result.by_id) {
    if (outcome.status == "skipped")
      CHECK(outcome.skip_reason == (kind == Fault::skip ? "not today" : culprit + " failed"));
  }
  if (kind != Fault::skip) {
    CHECK_THAT(result.out, Catch::EndsWith(std::to_string(row.passed_after_failure) + " passed, 1 failed, " +
                                           std::to_string(row.after_failure.size() - 1) + " skipped\n"));
  }
}

TEST_CASE("--fail-fast starts nothing new, runs the owed teardowns, and reports the rest as blocked") {
  const Run result = run_with(Fault::check, "xb", {"--fail-fast"});
  CHECK(steps_of(result) == start + a + "all(b each(xb xb xb)each b)all conclude destroy");
  CHECK(not_passed(result) ==
        Strings{"failed C/x/b", "skipped C/y/b", "skipped C/x/c", "skipped C/y/c", "skipped Other/z"});
  CHECK(result.by_id.at("Other/z").skip_reason == "--fail-fast, after C/x/b failed");
}

TEST_CASE("what no selection can match is never constructed or set up") {
  CHECK(steps_of(run_with(Fault::none, "", {"Other"})) == "other");
  CHECK(steps_of(run_with(Fault::none, "", {"C/y/c"})) == start + "all(c each(yc yc yc)each c)all conclude destroy");
}

TEST_CASE("--list runs nothing, and --list-arguments only the class's own steps") {
  const Run tests = run_with(Fault::none, "", {"--list"});
  CHECK(tests.out == "C/x\nC/y\nOther/z\n");
  CHECK(tests.trace.empty());
  const Run ids = run_with(Fault::none, "", {"--list-arguments", "--exclude", "*/*/b"});
  CHECK(ids.out == "C/x/a\nC/y/a\nC/x/c\nC/y/c\nOther/z\n");
  CHECK(steps_of(ids) == start + "conclude destroy");
  const Run broken = run_with(Fault::exception, "supplier", {"--list-arguments"});
  CHECK(broken.exit_code == 1);
  CHECK_THAT(broken.err, Contains("C/(argument_supplier) failed") && Contains("broken"));
}

namespace {

struct Layered {
  ARGOSY_TEST_CLASS(Layered);
  ARGOSY_TEST(fails)() { ARGOSY_FAIL("first"); }
  ARGOSY_TEST(skips_late)() {
    ARGOSY_CHECK(false);
    ARGOSY_SKIP("too late");
  }
  ARGOSY_AFTER_EACH() { ARGOSY_FAIL("second"); }
};

struct Noisy {
  explicit Noisy(std::string text) : name(std::move(text)) {}
  ~Noisy() { trace("~" + name); }
  std::string name;
};

struct Payloads {
  ARGOSY_TEST_CLASS(Payloads);
  ARGOSY_ARGUMENT_SUPPLIER() { return {std::make_unique<Noisy>("a"), std::make_unique<Noisy>("b")}; }
  ARGOSY_TEST(t)(const std::unique_ptr<Noisy>& payload) { trace(payload->name); }
  ARGOSY_AFTER_ALL() { trace("after_all"); }
};

struct BadEnd {
  ARGOSY_TEST_CLASS(BadEnd);
  ~BadEnd() { ARGOSY_CHECK(1 == 2); }
  ARGOSY_TEST(t)() {}
};

template <argosy::detail::Per Owner>
struct Instances {
  ARGOSY_TEST_CLASS(Instances, .name("I").instance(Owner));
  Instances() { step("new"); }
  ~Instances() { trace("delete"); }
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2}; }
  ARGOSY_BEFORE_EACH() { ++uses; }
  ARGOSY_TEST(x)() { trace(std::to_string(uses)); }
  ARGOSY_TEST(y)() { trace(std::to_string(uses)); }
  int uses = 0;
};
template struct Instances<argosy::per_class>;
template struct Instances<argosy::per_argument>;
template struct Instances<argosy::per_test>;

struct Fresh {
  ARGOSY_TEST_CLASS(Fresh, .instance(argosy::per_test));
  Fresh() { step("new"); }
  ARGOSY_TEST(t)() { trace("t"); }
  ARGOSY_AFTER_EACH() { trace("after_each"); }
};

}  // namespace

TEST_CASE("a later failure or skip never hides an earlier failure") {
  const Run result = run<Layered>();
  CHECK(result.by_id.at("Layered/fails").failures == Strings{"FAIL: first", "FAIL: second"});
  CHECK(result.by_id.at("Layered/skips_late").status == "failed");
  CHECK_THAT(result.out, Contains("in after_each: FAIL: second"));
}

TEST_CASE("a payload is destroyed when its argument ends") {
  CHECK(steps_of(run<Payloads>()) == "a after_all ~a b after_all ~b");
}

TEST_CASE("a check in the class's destructor fails the run") {
  CHECK(run<BadEnd>().results == Strings{"passed BadEnd/t", "failed BadEnd/(destroy)"});
}

TEST_CASE(".instance gives an object to the class, each argument or each test") {
  faulty_step = "";
  CHECK(steps_of(run<Instances<argosy::per_class>>()) == "new 1 2 3 4 delete");
  CHECK(steps_of(run<Instances<argosy::per_argument>>()) == "new new 1 2 delete new 1 2 delete delete");
  CHECK(steps_of(run<Instances<argosy::per_test>>()) ==
        "new new 1 delete new 1 delete new 1 delete new 1 delete delete");
  CHECK(steps_of(run<Fresh>()) == "new t after_each");
  fault = Fault::exception;
  faulty_step = "new";
  const Run broken = run<Fresh>();
  CHECK(broken.results == Strings{"failed Fresh/t"});
  CHECK(steps_of(broken) == "new");
}
