// Uses each short macro. misuse_test.py compiles this file with strict warnings. The file does not include <ostream>,
// because printing a value must work without that header.
#include <argosy/argosy.hpp>
#include <argosy/matchers.hpp>

#include <bitset>
#include <chrono>
#include <thread>

using namespace std::chrono_literals;
using namespace argosy::matchers;

struct Problem {};

template <>
struct argosy::Printer<Problem> {
  static std::string print(const Problem& /*problem*/) { return "problem"; }
};
REGISTER_EXCEPTION(Problem);

namespace {

void raise_problem() { throw Problem(); }

template <class T>
struct Base {
  TEST_BASE(Base);
  PREPARE() {}
  LOCK_PROVIDER(argosy::LockRequest& request) { request.limit("n", 2); }
  BEFORE_ALL(argosy::ArgumentContext& context) { context.map().emplace<std::vector<T>>(3, 1); }
  BEFORE_EACH() {}
  AFTER_EACH() {}
  AFTER_ALL() {}
  CONCLUDE() {}
};

template <class T>
class Typed : public Base<T> {
  TEST_CLASS(Typed, .extends<Base<T>>().parallel_arguments(2).lock(argosy::resources::locale, argosy::per_test));
  ARGUMENT_SUPPLIER() { return argosy::product({1, 2}, {"a"}); }

  TEST(conditions)(const std::vector<T>& values) {
    INFO("outer");
    CAPTURE(values);
    CHECK(values.size() == 3);
    REQUIRE(values[0] < 1.5);
    CHECK_FALSE(values.empty() || values[0] != 1);
    REQUIRE_FALSE(-1 > 0U);
    CHECK_MESSAGE(values.size() == 3, "the values are ", values);
    REQUIRE_MESSAGE(!values.empty(), "there are none");
    CHECK_NEAR(values[0], 1, 0.5F);
    REQUIRE_NEAR(1ms, 2ms, 1s);
    CHECK(std::bitset<2>(1) != std::bitset<2>(2));
    CHECK(std::this_thread::get_id() != std::thread::id());
    CHECK_THAT(values, has_size(3) && each(1));
    REQUIRE_THAT(values[0], within_abs(1, 0.1));
  }

  TEST(exceptions, .depends_on("conditions"))() {
    CHECK_THROWS(raise_problem());
    REQUIRE_THROWS(raise_problem());
    CHECK_THROWS_AS(Problem, raise_problem());
    REQUIRE_THROWS_AS(Problem, raise_problem());
    CHECK_THROWS_WITH("problem", raise_problem());
    REQUIRE_THROWS_WITH(contains("rob"), raise_problem());
    CHECK_NOTHROW(argosy::usable_cores());
    REQUIRE_NOTHROW([] { CHECK_EVENTUALLY(1s, true); }());
    REQUIRE_EVENTUALLY(1s, 1 == 1);
  }
};
template class Typed<float>;

struct Matrix {
  TEST_CLASS(Matrix, .reference("a"));
  ARGUMENT_SUPPLIER(argosy::ClassContext& context) {
    const std::vector<int> sizes = context.config().get_list<int>("db.sizes", {1});
    return {argosy::named("a", sizes.front()).tag("json"), argosy::named("b", 2).tag("json")};
  }

  struct Inner {
    NESTED_CLASS(Inner, Matrix, .needs("json"));
    TEST(rounds, .each({argosy::named("half", 1.5)}))(double row, Matrix& /*outer*/, argosy::TestContext& context) {
      CHECK_AGREES("row", row);
      CHECK_AGREES("text", "same");
      context.record("rows", 1U);
      context.record("time", 1ms);
      CHECK(context.row<double>() > 1);
    }
  };
};

}  // namespace

TEST_CASE("fails", .should_fail()) { FAIL("on purpose"); }

TEST_CASE("is known to fail", .known_failure("*", "a bug")) { FAIL("on purpose"); }

TEST_CASE("skips") { SKIP(); }

// These test cases share one line, because in a unity build the cases of several files can have the same line number.
// clang-format off
namespace { TEST_CASE("hidden") { CHECK(true); } } TEST_CASE("beside it") { CHECK(true); } TEST_CASE("a third", .tag("t")) { CHECK(true); }
// clang-format on
