#include <vector>

#include "support/harness.hpp"

namespace {

bool base_fails = false;

struct Base {
  ARGOSY_TEST_BASE(Base, .tag("base").name("never used"));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"from base"}; }
  ARGOSY_BEFORE_ALL() {
    trace("base up");
    ARGOSY_CHECK_FALSE(base_fails);
  }
  ARGOSY_TEST(kept)() { trace("kept " + std::to_string(value)); }
  ARGOSY_TEST(replaced)() { trace("base's"); }
  ARGOSY_AFTER_ALL() { trace("base down"); }
  int value = 1;
};

struct Plain : Base {
  ARGOSY_TEST_CLASS(Plain);
};

struct Padding {
  long bytes[4] = {};
};

struct Derived : Padding, Base {
  ARGOSY_TEST_CLASS(Derived);
  ARGOSY_ARGUMENT_SUPPLIER() { return {"own"}; }
  ARGOSY_BEFORE_ALL() {
    trace("derived up");
    value = 2;
  }
  ARGOSY_TEST(added)() const { trace("added"); }
  ARGOSY_TEST(replaced)() noexcept { trace("derived's"); }
  ARGOSY_AFTER_ALL() { trace("derived down"); }
};

struct Root {
  ARGOSY_TEST_BASE(Root);
  ARGOSY_BEFORE_EACH() { trace("root"); }
  ARGOSY_TEST(shared)() {}
};
struct Left : virtual Root {
  ARGOSY_TEST_BASE(Left);
  ARGOSY_BEFORE_EACH() { trace("left"); }
};
struct Right : virtual Root {
  ARGOSY_TEST_BASE(Right);
  ARGOSY_BEFORE_EACH() { trace("right"); }
};
struct Diamond : Left, Right {
  ARGOSY_TEST_CLASS(Diamond, .extends<Right, Left>().tag("after"));
};

struct Abstract {
  ARGOSY_TEST_CLASS(Abstract);
  virtual ~Abstract() = default;
  virtual std::string answer() = 0;
  ARGOSY_TEST(asks)() { trace(answer()); }
};
class Concrete final : public Abstract {
  ARGOSY_TEST_CLASS(Concrete);
  std::string answer() override { return "concrete"; }
};

template <class T>
struct TypedBase {
  ARGOSY_TEST_BASE(TypedBase);
  ARGOSY_TEST(inherited)() {}
};
template <class T>
struct Typed : TypedBase<T> {
  ARGOSY_TEST_CLASS(Typed);
  ARGOSY_TEST(own)() {}
};
template struct Typed<int>;
template struct Typed<std::vector<std::string>>;

int parse() { return 7; }

struct Zulu {
  ARGOSY_TEST_CLASS(Zulu, .order(-1));
  ARGOSY_TEST(parse)() { ARGOSY_CHECK(parse() == 7); }
  ARGOSY_TEST(second, .order(2))() {}
  ARGOSY_TEST(also_last, .name("with a name"))() {}
  ARGOSY_TEST(first, .order(1))() {}
  ARGOSY_TEST(off, .disabled("broken"))() { trace("off"); }
};

struct Alpha {
  ARGOSY_TEST_CLASS(Alpha, .disabled());
  Alpha() { trace("alpha"); }
  ARGOSY_TEST(t)() {}
};

#define TWO_CASES_ON_ONE_LINE     \
  ARGOSY_TEST_CASE("case one") {} \
  ARGOSY_TEST_CASE("case two", .order(0)) {}
TWO_CASES_ON_ONE_LINE

}  // namespace

TEST_CASE("a derived class gets the tests, hooks and options of its base") {
  base_fails = false;
  CHECK(run<Plain>({"--tag", "base"}).results ==
        Strings{"passed Plain/kept/from base", "passed Plain/replaced/from base"});
  const Run result = run<Derived>();
  CHECK(result.trace == Strings{"base up", "derived up", "kept 2", "derived's", "added", "derived down", "base down"});
  CHECK(result.results.front() == "passed Derived/kept/own");
}

TEST_CASE("a derived teardown does not run if its own set-up was never started") {
  base_fails = true;
  CHECK(run<Derived>().trace == Strings{"base up", "base down"});
}

TEST_CASE("several bases are set up as listed, and a virtual one once") {
  const Run result = run<Diamond>({"--tag", "after"});
  CHECK(result.trace == Strings{"root", "right", "left"});
  CHECK(result.results == Strings{"passed Diamond/shared"});
}

TEST_CASE("an abstract class runs only through derived classes, and draws a warning if it has none") {
  const Run result = run<Concrete>();
  CHECK(result.results == Strings{"passed Concrete/asks"});
  CHECK(result.trace == Strings{"concrete"});
  CHECK_THAT(result.out, !Contains("warning"));
  CHECK_THAT((run<Abstract, Diamond>().out), Contains("Abstract is abstract and no test class derives from it"));
}

TEST_CASE("a class template runs for each instantiation") {
  CHECK(run<Typed<int>, Typed<std::vector<std::string>>>({"--list"}).out ==
        "Typed<int>/inherited\nTyped<int>/own\n"
        "Typed<std::vector<std::string>>/inherited\nTyped<std::vector<std::string>>/own\n");
}

TEST_CASE("options set the order and the names of tests, and disable them") {
  const Run result = run<Alpha, Zulu>({}, {"case one", "case two"});
  CHECK(result.results == Strings{"passed Zulu/first", "passed Zulu/second", "passed Zulu/parse",
                                  "passed Zulu/with a name", "skipped Zulu/off", "passed case two", "skipped Alpha/t",
                                  "passed case one"});
  CHECK(result.by_id.at("Zulu/off").skip_reason == "disabled: broken");
  CHECK(result.trace.empty());
  CHECK(run<Alpha, Zulu>({"--run-disabled"}).trace == Strings{"off", "alpha"});
}

namespace {

constexpr int no_test_line = __LINE__ + 2;
struct NoTest {
  ARGOSY_TEST_CLASS(NoTest);
};
struct NoConstructor {
  ARGOSY_TEST_CLASS(NoConstructor);
  explicit NoConstructor(int /*needed*/) {}
  ARGOSY_TEST(t)() {}
};
struct Faulty {
  ARGOSY_TEST_CLASS(Faulty, .parallel_arguments(0).parallel_tests(-2).tag("two words").limit("gpu", 2));
  ARGOSY_TEST(twin)() {}
  ARGOSY_TEST(other, .name("twin"))() {}
  ARGOSY_TEST(lost, .depends_on("twinn"))() {}
  ARGOSY_TEST(hen, .depends_on("egg"))() {}
  ARGOSY_TEST(egg, .depends_on("hen"))() {}
  ARGOSY_TEST(hook, .name("(before_all)"))() {}
  ARGOSY_TEST(torn, .concurrent().same_thread())() {}
  ARGOSY_TEST(none, .limit("cpu", 0) .lock(""))() {}
  ARGOSY_TEST(differs, .limit("gpu", 3))() {}
};
struct Supplying {
  ARGOSY_TEST_BASE(Supplying);
  ARGOSY_ARGUMENT_SUPPLIER() { return 1; }
  ARGOSY_TEST(kept)() {}
};
struct Clash : Base, Supplying {
  ARGOSY_TEST_CLASS(Clash, .extends<Base, Supplying>());
};
ARGOSY_TEST_CASE("Zulu") {}

}  // namespace

namespace {

struct Unclaimed {
  ARGOSY_TEST_BASE(Unclaimed);
  ARGOSY_TEST(t)() {}
};

struct Suffixes {
  ARGOSY_TEST_CLASS(Suffixes);
  ARGOSY_TEST(insert)() {}
  ARGOSY_TEST(insert_node)() {}
  ARGOSY_TEST(insert_describe)() {}
};

struct BadLimits {
  ARGOSY_TEST_CLASS(BadLimits, .timeout(std::chrono::seconds(0)));
  ARGOSY_TEST(broken, .should_die("(unclosed"))() {}
  ARGOSY_TEST(both, .should_die("").should_fail())() {}
};

}  // namespace

TEST_CASE("a test's name may extend another's, and a base whose tests nothing inherits draws a warning") {
  const Run result = run<Suffixes, Unclaimed>();
  CHECK(result.results.size() == 3);
  CHECK_THAT(result.out, Contains("Unclaimed is a TEST_BASE and no test class derives from it"));
}

TEST_CASE("a bad time limit or death test is a definition error") {
  const Run result = run<BadLimits>();
  CHECK(result.exit_code == 2);
  CHECK_THAT(result.err,
             Contains("above zero") && Contains("is no regular expression") && Contains("contradict each other"));
}

TEST_CASE("definition errors are all listed with their places, and nothing runs") {
  const Run result = run<NoTest, NoConstructor, Faulty, Clash, Zulu>({}, {"Zulu"});
  CHECK(result.exit_code == 2);
  CHECK(result.results.empty());
  CHECK_THAT(result.err,
             Contains(std::string(__FILE__) + ":" + std::to_string(no_test_line) + ": error: NoTest has no test\n"));
  for (const char* message :
       {"NoConstructor has no public default constructor", ".parallel_arguments(0) needs a count of at least 1",
        ".parallel_tests(-2) needs", "the tag \"two words\"", "duplicate id Faulty/twin: also defined at " __FILE__,
        R"(Faulty/lost depends on "twinn", which is no test of its class; did you mean "twin"?)",
        "circular dependency in Faulty: hen -> egg -> hen", "\"(before_all)\" cannot be a name",
        "contradict each other", ".limit(\"cpu\", 0) needs a count of at least 1", "a lock needs a name",
        "\"gpu\" has the limit 3 here, and 2 at " __FILE__, "Clash inherits two suppliers", "duplicate id Clash/kept",
        "duplicate id Zulu: also defined at " __FILE__, "16 definition errors, so nothing was run"}) {
    CHECK_THAT(result.err, Contains(message));
  }
}
