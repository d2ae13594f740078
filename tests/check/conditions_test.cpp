#include <atomic>
#include <bitset>
#include <chrono>
#include <climits>
#include <compare>
#include <ctime>
#include <limits>
#include <memory>
#include <optional>

#include "check_helpers.hpp"

using namespace std::chrono_literals;

namespace {

constexpr double nan_value = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();

// Argument-dependent lookup cannot find this operator, because timespec is in another namespace.
bool operator==(const timespec& a, const timespec& b) { return a.tv_sec == b.tv_sec; }

struct Flags {
  unsigned ready : 1;
  static const int undefined = 3;
};

struct Mutable {
  int operator==(const Mutable& /*other*/) { return ++comparisons; }
  int comparisons = 0;
};

struct Contrary {
  explicit operator bool() const { return true; }
  friend bool operator&&(const Contrary& /*a*/, const Contrary& /*b*/) { return false; }
};

struct Counted {
  bool operator==(const Counted&) const = default;
  static inline int printed = 0;
};

namespace greedy {
struct Value {
  int number;
};
template <class A, class B>
auto operator<(const A& a, const B& b) {
  return a.number < b.number;
}
}  // namespace greedy

enum Plain { zero, one };

std::vector<int> make_vector() { return {1, 2, 3}; }

int positive(int number) {
  ARGOSY_REQUIRE(number > 0);
  if (number > 0) return number;
  ARGOSY_FAIL("unreachable");
}

}  // namespace

template <>
struct argosy::Printer<Counted> {
  static std::string print(const Counted& /*value*/) { return std::to_string(++Counted::printed); }
};

TEST_CASE("a failed check shows its place, its text and its operands") {
  const int answer = 41;
  const Run result = run_body([&] { ARGOSY_CHECK(answer + 0 == INT_MAX); });
  CHECK(result.by_id.at("Body/test").places == Strings{std::string(__FILE__) + ":" + std::to_string(__LINE__ - 1)});
  CHECK(result.failure("Body/test") == "CHECK(answer + 0 == INT_MAX) failed\n  values: 41 == 2147483647");
  CHECK(MESSAGE_OF(ARGOSY_REQUIRE_FALSE(answer < 50)) == "REQUIRE_FALSE(answer < 50) failed\n  values: 41 < 50");
  CHECK(MESSAGE_OF(ARGOSY_CHECK_FALSE(answer == 41)) == "CHECK_FALSE(answer == 41) failed\n  values: 41 == 41");
  CHECK(MESSAGE_OF(ARGOSY_CHECK(answer & 2)) == "CHECK(answer & 2) failed\n  values: 41 & 2");
  CHECK(MESSAGE_OF(ARGOSY_CHECK(std::optional<int>())) == "CHECK(std::optional<int>()) failed\n  value: nullopt");
  CHECK(MESSAGE_OF(ARGOSY_CHECK(make_vector().empty())) == "CHECK(make_vector().empty()) failed");
  CHECK(MESSAGE_OF(ARGOSY_FAIL("got ", answer, ' ', make_vector())) == "FAIL: got 41 [1, 2, 3]");
}

TEST_CASE("a step continues after CHECK and ends after REQUIRE, even inside a helper function") {
  CHECK(run_body([] {
          ARGOSY_CHECK(false);
          trace(std::to_string(positive(1)));
          trace(std::to_string(positive(0)));
        }).trace == Strings{"1"});
}

TEST_CASE("a condition has the same value in a check as in an if statement") {
  int number = 5;
  int* pointer = &number;
  const std::unique_ptr<int> empty;
  Flags flags{1};
  const volatile int changing = 2;
  const std::atomic<int> atomic = 2;
  const timespec time{};
  AGREES(true, number);
  AGREES(true, pointer != 0);
  AGREES(false, 0 == pointer);
  AGREES(false, pointer == NULL);
  AGREES(true, empty == nullptr);
  AGREES(false, empty);
  AGREES(true, (number <=> 6) < 0);
  AGREES(true, 0 > (number <=> 6));
  AGREES(true, number <=> 5 == 0);
  AGREES(true, flags.ready);
  AGREES(true, 1 == flags.ready);
  AGREES(false, number == Flags::undefined);
  AGREES(true, changing == atomic);
  AGREES(true, 1 << 2 == 4);
  AGREES(false, number ^ 5);
  AGREES(true, number | 2);
  AGREES(false, number > 1 ? number == 0 : true);
  AGREES(true, (number < 6) == true);
  AGREES(true, time == time);
  AGREES(true, Mutable().operator==(Mutable()) == 1);
  AGREES(false, Contrary() && Contrary());
  AGREES(true, one == 1);
  AGREES(true, greedy::Value{1} < greedy::Value{2});
  AGREES(true, &positive != nullptr || number == 0);
  AGREES(true, std::bitset<4>(5) == 5);
  AGREES(true, 5 == std::optional<int>(5));
  AGREES(true, std::nullopt != std::optional<int>(5));
  AGREES(true, "a" < std::string("b"));
  AGREES(true, 1.0F == 1);
  AGREES(true, (number = 5));
}

TEST_CASE("braces and commas need no extra parentheses") {
  const int a = 1;
  const int b = 2;
  CHECK(failures_of([=, c = a, d = b] {
          ARGOSY_CHECK(make_vector() == std::vector<int>{1, 2, 3});
          ARGOSY_CHECK(std::map<int, int>{}.empty());
          ARGOSY_CHECK_FALSE([c, d] { return c == d; }());
          ARGOSY_CHECK_NEAR(std::pair<int, int>{1, 2}.first, [c, d] { return d - c; }(), 0);
          ARGOSY_CHECK_THROWS(std::map<int, int>{}.at(1));
          ARGOSY_CHECK_THROWS_AS(std::out_of_range, std::map<int, int>{{1, 2}}.at(2));
          ARGOSY_CHECK_THROWS_WITH("1", [c, d] { throw d - c; }());
          ARGOSY_CHECK_NOTHROW(std::vector<int>{1, 2}.at(1));
          ARGOSY_CHECK_EVENTUALLY(0s, std::map<int, int>{{1, 2}}.size() == 1);
        }) == "");
}

TEST_CASE("a check is one statement") {
  CHECK(failures_of([] {
          // clang-format off
          for (const bool first : {true, false})
            if (first) ARGOSY_CHECK(first); else ARGOSY_CHECK_THROWS(throw 1);
          for (const bool first : {true, false})
            if (first) ARGOSY_REQUIRE_EVENTUALLY(1s, first); else ARGOSY_REQUIRE_NOTHROW(make_vector());
          // clang-format on
        }) == "");
}

TEST_CASE("signed and unsigned compare by value") {
  CHECK(MESSAGE_OF(ARGOSY_CHECK(make_vector().size() == 3); ARGOSY_CHECK(-1 < 0U); ARGOSY_CHECK(0U > -1L);
                   ARGOSY_CHECK(-1 != ULLONG_MAX)) == "");
  CHECK(MESSAGE_OF(ARGOSY_CHECK(-1 == UINT_MAX)) == "CHECK(-1 == UINT_MAX) failed\n  values: -1 == 4294967295");
}

TEST_CASE("&& and || short-circuit") {
  const int* null = nullptr;
  CHECK(MESSAGE_OF(ARGOSY_CHECK(null == nullptr || *null == 1)) == "");
  CHECK(MESSAGE_OF(ARGOSY_CHECK(null && *null == 1)) ==
        "CHECK(null && *null == 1) failed\n  (&& and || hide their operands: check the parts to see them)");
}

TEST_CASE("each operand is evaluated once, and a passing check formats nothing") {
  int calls = 0;
  const auto next = [&] { return ++calls; };
  failures_of([&] {
    ARGOSY_CHECK(next() == -next());
    ARGOSY_CHECK_NEAR(next(), 100 + next(), next());
    ARGOSY_CHECK_THROWS(next());
  });
  CHECK(calls == 6);
  Counted::printed = 0;
  CHECK(MESSAGE_OF(ARGOSY_CHECK(Counted() == Counted())) == "");
  CHECK(Counted::printed == 0);
}

TEST_CASE("a pointer is never read as text, unless it is compared with a string") {
  const auto buffer = std::make_unique<char>('x');
  char* unterminated = buffer.get();
  CHECK_THAT(MESSAGE_OF(ARGOSY_CHECK(unterminated == nullptr)),
             Catch::Matches(R"([^\n]*\n  values: 0x[0-9a-f]+ == nullptr)"));
  CHECK_THAT(MESSAGE_OF(ARGOSY_CAPTURE(unterminated); ARGOSY_CHECK_FALSE(unterminated)),
             Contains("value: 0x") && Contains("unterminated = 0x"));
  const char* text = "b";
  CHECK_THAT(MESSAGE_OF(ARGOSY_CHECK(std::string("a") == text)), Contains(R"(values: "a" == "b")"));
}

TEST_CASE("temporaries last until the message is made") {
  CHECK(MESSAGE_OF(ARGOSY_CHECK(make_vector()[0] == 1)) == "");
  CHECK_THAT(MESSAGE_OF(ARGOSY_CHECK(Strings{std::string(20, 'a')}[0] == "b")),
             Contains("\"aaaaaaaaaaaaaaaaaaaa\" == \"b\""));
}

TEST_CASE("NaN fails and says why, and equal infinities are near") {
  const std::string why = "\n  NaN is neither equal to, less than nor greater than anything, itself included";
  CHECK(MESSAGE_OF(ARGOSY_CHECK(nan_value == nan_value)) ==
        "CHECK(nan_value == nan_value) failed\n  values: NaN == NaN" + why);
  CHECK(MESSAGE_OF(ARGOSY_CHECK(1 < nan_value)) == "CHECK(1 < nan_value) failed\n  values: 1 < NaN" + why);
  CHECK_THAT(MESSAGE_OF(ARGOSY_CHECK_NEAR(nan_value, 1, infinity)),
             Contains("values: NaN and 1\n  NaN is near nothing"));
  CHECK_THAT(MESSAGE_OF(ARGOSY_CHECK_NEAR(1.0, nan_value, 1)), Contains("NaN is near nothing"));
  CHECK(MESSAGE_OF(ARGOSY_CHECK_NEAR(infinity, infinity, 0)) == "");
  CHECK(MESSAGE_OF(ARGOSY_CHECK_NEAR(infinity, -infinity, 1e300)) != "");
}

TEST_CASE("CHECK_NEAR measures numbers and durations") {
  CHECK(MESSAGE_OF(ARGOSY_CHECK_NEAR(1.0, 1.5, 0.25)) ==
        "CHECK_NEAR(1.0, 1.5, 0.25) failed\n  values: 1.0 and 1.5\n  they are 0.5 apart, which is more than 0.25");
  CHECK(MESSAGE_OF(ARGOSY_CHECK_NEAR(3U, 5U, 2); ARGOSY_CHECK_NEAR(-1, 1U, 2); ARGOSY_CHECK_NEAR(1s, 990ms, 10ms)) ==
        "");
  CHECK_THAT(MESSAGE_OF(ARGOSY_CHECK_NEAR(LLONG_MIN, LLONG_MAX, 1)), Contains("18446744073709551615 apart"));
  CHECK(MESSAGE_OF(ARGOSY_CHECK_NEAR(-1, ULLONG_MAX, 1)) != "");
}

TEST_CASE("CHECK_EVENTUALLY tries until the condition holds, or fails with the last operands") {
  int tries = 0;
  CHECK(MESSAGE_OF(ARGOSY_CHECK_EVENTUALLY(1h, ++tries == 3)) == "");
  CHECK(tries == 3);
  CHECK_THAT(
      MESSAGE_OF(ARGOSY_REQUIRE_EVENTUALLY(5ms, tries == 4); ARGOSY_FAIL()),
      Catch::Matches(
          R"(REQUIRE_EVENTUALLY\(5ms, tries == 4\) failed\n  values: 3 == 4\n  still so after 5 ms and \d+ tries)"));
}

TEST_CASE("INFO and CAPTURE apply until the end of their block") {
  CHECK(failures_of([] {
          const std::string name = "a";
          ARGOSY_INFO("outer ", 1);
          {
            ARGOSY_CAPTURE(name, std::max(1, 2), std::pair<int, char>(1, ','));
            ARGOSY_CHECK(false);
          }
          ARGOSY_CHECK(false);
        }) ==
        "CHECK(false) failed\n  outer 1\n  name = \"a\"\n  std::max(1, 2) = 2\n  std::pair<int, char>(1, ',') = (1, "
        "',')\n"
        "---\nCHECK(false) failed\n  outer 1");
}

TEST_CASE("CAPTURE keeps its whole text if the expressions cannot be told apart") {
  const int a = 1;
  CHECK_THAT(MESSAGE_OF(ARGOSY_CAPTURE(a < 2, std::pair<int, int>(1, 2)); ARGOSY_FAIL()),
             Catch::EndsWith("a < 2, std::pair<int, int>(1, 2) = true, (1, 2)"));
}

TEST_CASE("CHECK_MESSAGE evaluates its message only after a failure, and after the operands are printed") {
  std::vector<int> queue{1, 2};
  const auto take_all = [&] { return std::exchange(queue, {}); };
  CHECK(MESSAGE_OF(ARGOSY_CHECK_MESSAGE(queue.size() == 2, take_all(), Counted())) == "");
  CHECK(MESSAGE_OF(ARGOSY_INFO("outer"); ARGOSY_CHECK_MESSAGE(queue == std::vector{1}, "left over: ", take_all())) ==
        "CHECK_MESSAGE(queue == std::vector{1}, ...) failed\n  values: [1, 2] == [1]\n  sizes: 2 and 1\n"
        "  first difference at index 1: 2 against the end\n  left over: [1, 2]\n  outer");
  CHECK(MESSAGE_OF(ARGOSY_CHECK_MESSAGE(false, "a && b"); ARGOSY_REQUIRE_MESSAGE(true && false, 2); ARGOSY_FAIL()) ==
        "CHECK_MESSAGE(false, ...) failed\n  a && b\n---\nREQUIRE_MESSAGE(true && false, ...) failed\n"
        "  (&& and || hide their operands: check the parts to see them)\n  2");
}

TEST_CASE("CHECK_MESSAGE keeps its failure if a part of the message throws or fails") {
  CHECK(MESSAGE_OF(ARGOSY_CHECK_THROWS(ARGOSY_CHECK_MESSAGE(1 > 2, make_vector().at(3)))) ==
        "CHECK_MESSAGE(1 > 2, ...) failed\n  values: 1 > 2");
  CHECK(MESSAGE_OF(ARGOSY_CHECK_MESSAGE(1 > 2, positive(0))) ==
        "CHECK_MESSAGE(1 > 2, ...) failed\n  values: 1 > 2\n---\nREQUIRE(number > 0) failed\n  values: 0 > 0");
}

TEST_CASE("a step keeps a hundred failures and counts the rest") {
  const Strings failures = run_body([] {
                             for (int turn = 0; turn < 1000; ++turn) ARGOSY_CHECK(turn < 0);
                           })
                               .by_id.at("Body/test")
                               .failures;
  CHECK(failures.size() == 101);
  CHECK(failures.back() == "and 900 more failures");
}
