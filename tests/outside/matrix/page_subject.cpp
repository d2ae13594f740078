// The test program whose HTML report page_test.py opens.
#include <argosy/argosy.hpp>

#include <stdexcept>

namespace {

const char* const markup = "</script><img src=x onerror=\"window.broken=1\"> #?%41";

struct Sql {
  TEST_CLASS(Sql, .reference("pg"));

  ARGUMENT_SUPPLIER() { return {argosy::named("lite", 1), argosy::named("my", 2), argosy::named("pg", 4).tag("json")}; }

  BEFORE_ALL(int size, argosy::ArgumentContext& context) {
    context.attach("version.txt", "version " + std::to_string(size));
    context.record("start", size, "s");
  }

  TEST(queries_json, .needs("json"))() {}
  TEST(upserts, .known_failure("lite", "bug 12").known_failure("my", markup))(int size) { CHECK(size == 4); }
  TEST(sorts)(int size) { CHECK_AGREES("order", size == 2 ? "b, a" : "a, b"); }
  TEST(rounds, .each({argosy::named("half", 1.5)}))(double number) { CHECK_AGREES(markup, number); }

  TEST(loads, .retries(1))(int size, argosy::TestContext& context) {
    context.attach(markup, "attempt " + std::to_string(context.attempt()));
    if (size == 1 && context.attempt() == 1) {
      context.record("only in a failed attempt", 1);
      FAIL("too slow");
    }
    context.record("drift", 100, markup);
    context.record("drift", size - 2, markup);
  }
};

struct Transactions {
  NESTED_CLASS(Transactions, Sql);

  BEFORE_ALL(int size, argosy::ArgumentContext& context) {
    context.attach("journal.txt", "the journal");
    if (size == 1) throw std::runtime_error("no journal");
  }

  TEST(commits)() {}
};

}  // namespace
