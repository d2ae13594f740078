#include <argosy/product.hpp>

#include <memory>
#include <stdexcept>

#include "support/harness.hpp"
#include "text/strings.hpp"

namespace {
namespace rows {

using argosy::named;
using argosy::detail::join;

struct Numbers {
  ARGOSY_TEST_CLASS(Numbers);
  ARGOSY_ARGUMENT_SUPPLIER() { return {10, 20}; }
  ARGOSY_BEFORE_EACH(int payload) { ARGOSY_CHECK(payload >= 10); }
  ARGOSY_TEST(after, .depends_on("rounds"))() {}
  ARGOSY_TEST(rounds, .each({named("half", 1.5), named("low", 1.2).tag("small")}))(double number, int payload) { ARGOSY_CHECK((number == 1.5 || payload == 10)); }
  ARGOSY_TEST(adds, .each(std::vector{1, 1}))(int row, int& payload) { trace(std::to_string(row + payload)); }
  ARGOSY_TEST(looks_like_a_row, .name("plain[x]"))() {}
  ARGOSY_TEST(one_row, .depends_on("rounds[half]"))() {}
};

struct Kinds {
  ARGOSY_TEST_CLASS(Kinds);
  ARGOSY_TEST(owned, .each({named("five", std::make_unique<int>(5))}))(const std::unique_ptr<int>& row) { ARGOSY_CHECK(*row == 5); }
  ARGOSY_TEST(combined, .each(argosy::product({1, 2}, {"a"})))(const std::string& letter, int number) { trace(letter + std::to_string(number)); }
  ARGOSY_TEST(changed, .each(argosy::product({1}, {"a"})))(int& /*number*/) {}
  ARGOSY_TEST(misread, .each({1}))(argosy::TestContext& context) { static_cast<void>(context.row<long>()); }
  ARGOSY_TEST(without)(argosy::TestContext& context) { static_cast<void>(context.row<int>()); }
};

struct Overlaps {
  ARGOSY_TEST_CLASS(Overlaps);
  ARGOSY_ARGUMENT_SUPPLIER() { return {4096}; }
  ARGOSY_TEST(mistyped, .each({1U}))(int /*payload*/) {}
  ARGOSY_TEST(combined, .each(argosy::product({1}, {"a"})))(int number, const std::string& letter, int payload) {
    trace(std::to_string(number) + letter + std::to_string(payload));
  }
};

ARGOSY_TEST_CASE("spells", .each({"a/b", "c"})) { trace(argosy::this_test().row<std::string>()); }

std::vector<int> unreadable() { throw std::runtime_error("no such file"); }

struct WrongRows {
  ARGOSY_TEST_CLASS(WrongRows, .name("spells"));
  ARGOSY_TEST(none, .each(std::vector<int>()))() {}
  ARGOSY_TEST(twice, .each({1}).each({2}))() {}
  ARGOSY_TEST(throws, .each(unreadable()))() {}
  ARGOSY_TEST(changes, .each({1}))(int& /*row*/) {}
  ARGOSY_TEST(a, .each({1}))() {}
  ARGOSY_TEST(b, .name("a[1]"))() {}
  ARGOSY_TEST(c, .each({1}))() {}
  ARGOSY_TEST(d, .name("c"))() {}
};

struct Combines {
  ARGOSY_TEST_CLASS(Combines);
  ARGOSY_ARGUMENT_SUPPLIER() { return argosy::product({named("pg", 16).tag("json")}, {"utf8"}, {1.0}, {2.0}); }
  ARGOSY_BEFORE_ALL(int version, const std::string& encoding, argosy::ArgumentContext& context) {
    trace(std::to_string(version) + encoding + join(context.argument().tags(), ","));
    context.map().emplace<std::string>("from the map");
  }
  ARGOSY_TEST(map_first)(const std::string& text, const std::tuple<int, std::string, double, double>& whole) {
    trace(text + std::get<1>(whole));
  }
  ARGOSY_TEST(ambiguous)(double /*number*/) {}
};

TEST_CASE("a test runs once for each row, and its dependants need all rows") {
  const Run result = run<Numbers>({"Numbers/after"});
  CHECK(result.results == Strings{"passed Numbers/rounds[half]/10", "passed Numbers/rounds[low]/10",
                                  "passed Numbers/after/10", "passed Numbers/rounds[half]/20",
                                  "failed Numbers/rounds[low]/20", "skipped Numbers/after/20"});
  CHECK(run<Numbers>({"--list", "Numbers/one_row"}).out == "Numbers/rounds[half]\nNumbers/one_row\n");
}

TEST_CASE("a row fills the first parameter of its type, and only in the body") {
  const Run result = run<Numbers>({"Numbers/adds"});
  CHECK(result.results.at(1) == "passed Numbers/adds[1 (2)]/10");
  CHECK(result.trace == Strings{"11", "11", "21", "21"});
}

TEST_CASE("the name of a test selects its rows, and brackets mean nothing else") {
  CHECK(run<Numbers>({"--list", "Numbers/rounds"}).out == "Numbers/rounds[half]\nNumbers/rounds[low]\n");
  CHECK(run<Numbers>({"--list", "*/rounds[l*]"}).out == "Numbers/rounds[low]\n");
  CHECK(run<Numbers>({"--list", "--tag=small"}).out == "Numbers/rounds[low]\n");
  CHECK(run<Numbers>({"--list", "Numbers/plain"}).exit_code == 3);
  CHECK(run<Numbers>({"--list", "Numbers/round"}).exit_code == 3);
}

TEST_CASE("rows can be move-only or products, and a wrong use is named") {
  const Run result = run<Kinds>();
  CHECK(result.by_id.at("Kinds/owned[five]").status == "passed");
  CHECK(result.trace == Strings{"a1", "a2"});
  CHECK_THAT(result.failure("Kinds/changed[1,a]"), Contains("a row is const"));
  CHECK_THAT(result.failure("Kinds/misread[1]"), Contains("the row \"1\" has the type int, but was read as long"));
  CHECK_THAT(result.failure("Kinds/without"), Contains("the test does not have .each()"));
}

TEST_CASE("the argument does not take the place of a row unnoticed") {
  const Run result = run<Overlaps>();
  CHECK(result.trace == Strings{"1a4096"});
  CHECK_THAT(result.out,
             Contains("no parameter gets the row, which has the type unsigned int: Argosy does not convert it to int"));
  CHECK_THAT(run<Numbers>().out, !Contains("no parameter gets the row"));
}

TEST_CASE("a TEST_CASE can have rows") {
  const Run result = run<>({"spells"}, {"spells"});
  CHECK(result.results == Strings{"passed spells[a\\/b]", "passed spells[c]"});
  CHECK(result.trace == Strings{"a/b", "c"});
  CHECK(run<>({"spells[c]"}, {"spells"}).trace == Strings{"c"});
}

TEST_CASE("rows that are missing, changed or have the id of another test are definition errors") {
  const Run result = run<WrongRows>({}, {"spells"});
  CHECK(result.exit_code == 2);
  for (const char* error : {".each() has no row", ".each() is given twice", "no such file", "take it as const int&",
                            "duplicate id spells/a[1]:", "duplicate id spells/c:", "duplicate id spells:"})
    CHECK_THAT(result.err, Contains(error));
}

TEST_CASE("the elements of a product fill the parameters that nothing else can fill") {
  const Run result = run<Combines>();
  CHECK(result.trace == Strings{"16utf8json", "from the maputf8"});
  CHECK_THAT(result.failure("Combines/ambiguous/pg,utf8,1.0,2.0"),
             Contains("2 elements of the product have that type"));
}

}  // namespace rows
}  // namespace
