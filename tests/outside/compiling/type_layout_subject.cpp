// Passes values through each kind of type that a test shares with the compiled library. The tests of compiler flags
// build this file with flags that change the layout of types.
#include <argosy/argosy.hpp>
#include <argosy/child_process.hpp>
#include <argosy/interceptor.hpp>
#include <argosy/matchers.hpp>

#include <chrono>

using namespace argosy::matchers;

namespace {

enum Side { left, right };  // NOLINT(performance-enum-size): -fshort-enums chooses the size

struct SubjectCheck : argosy::Interceptor {
  void before(argosy::Phase& phase) override {
    if (phase.step() != argosy::Step::test) return;
    CHECK(phase.subject().test.value_or("") == "shares_values");
    CHECK(phase.subject().argument.value_or("") == "one");
    phase.fail("on purpose");
    CHECK(phase.failures().back().message == "on purpose");
    if (phase.failures().size() == 1 && phase.failures()[0].attempt == 1) phase.forgive();
  }
};

struct Layout {
  TEST_CLASS(Layout, .tag("a").intercept<SubjectCheck>());
  ARGUMENT_SUPPLIER() { return argosy::named("one", std::vector<std::string>{"x", "y"}); }

  TEST(shares_values, .tag("b"))(argosy::TestContext& context, const std::vector<std::string>& payload) {
    CHECK(context.tags() == std::vector<std::string>{"a", "b"});
    CHECK(context.id() == "Layout/shares_values/one");
    CHECK(payload.back() == "y");
    CHECK(argosy::run_process(context, argosy::Command("echo", {"two", "words"})) == "two words\n");
  }
};

}  // namespace

TEST_CASE("shares numbers and text", .tag("c")) {
  CHECK(argosy::this_test().tags().size() == 1);
  CHECK(argosy::this_test().config().get<std::chrono::milliseconds>("test.pause").count() == 1500);
  CHECK_THROWS_AS(argosy::Error, argosy::this_test().config().get<std::chrono::seconds>("test.pause"));
  CHECK(argosy::to_text(2.5L) == "2.5");
  CHECK_THAT(2.5L, within_abs(2.4, 0.2) && !within_abs(2.4, 0.05));
  CHECK_THAT(argosy::to_text(L"wide"), contains("\"wide\""));
  CHECK(argosy::to_text(right) == "Side(1)");
}
