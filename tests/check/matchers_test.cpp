#include <argosy/matchers.hpp>

#include <cmath>
#include <filesystem>
#include <limits>
#include <list>
#include <ranges>

#include "support/harness.hpp"

using namespace argosy::matchers;

namespace {

// Returns an empty string if the value matches, and otherwise the part of the failure that follows "expected: ".
template <class T, class M>
std::string mismatch(const T& value, const M& matcher) {
  const std::string message = failures_of([&] { ARGOSY_CHECK_THAT(value, matcher); });
  const std::string marker = "\n  expected: ";
  return message.find(marker) == std::string::npos ? message : message.substr(message.find(marker) + marker.size());
}

struct Even : argosy::Matcher {
  static bool matches(int value) { return value % 2 == 0; }
  static std::string describe() { return "is even"; }
  static std::string explain(int value) { return "it leaves " + std::to_string(value % 2); }
};

const std::vector numbers{1, 2, 3};

}  // namespace

TEST_CASE("a failed match shows the value, the expectation and the reason") {
  CHECK(failures_of([] { ARGOSY_CHECK_THAT(3, Even()); }) ==
        "CHECK_THAT(3, Even()) failed\n  value: 3\n  expected: is even\n  it leaves 1");
  CHECK(failures_of([] { ARGOSY_REQUIRE_THAT({2, 4}, each(Even())); }) == "");
}

TEST_CASE("text matchers test prefixes, suffixes, substrings and regular expressions") {
  const char* text = "hello world";
  CHECK(mismatch(text, contains("o w") && starts_with("hello") && ends_with("world") && has_size(11)) == "");
  CHECK(mismatch(std::string(text), matches_regex(R"(h\w+ .*)") && contains_regex("^h.l") && contains('w')) == "");
  CHECK(mismatch("hello", contains("x")) == "contains \"x\"");
  CHECK(mismatch("hello", starts_with("ello")) == "starts with \"ello\"");
  CHECK(mismatch("hello", ends_with("hell")) == "ends with \"hell\"");
  CHECK(mismatch("hello", matches_regex("ell")) == "matches the regular expression \"ell\"");
  CHECK(mismatch("hello", contains_regex("^ell")) == "contains the regular expression \"^ell\"");
  CHECK(mismatch("abab", matches_regex(R"((ab)\1)")) == "");
  CHECK(mismatch(static_cast<const char*>(nullptr), contains("null") || starts_with("") || is_empty() || equals("")) !=
        "");
  CHECK_THAT(failures_of([] { ARGOSY_CHECK_THAT("a", matches_regex("(")); }),
             Catch::StartsWith("\"(\" is no regular expression"));
}

TEST_CASE("a regular expression can be matched against long text") {
  CHECK(mismatch(std::string(100'000, 'a') + "b", contains_regex("a+b")) == "");
}

TEST_CASE("range matchers test elements and sizes, and name the element that failed") {
  CHECK(mismatch(numbers, contains(2) && contains(Even()) && each(at_least(1)) && elements_are(1, Even(), 3) &&
                              has_size(3)) == "");
  CHECK(mismatch(Strings{"ab"}, contains("ab") && !contains("a") && contains(contains("a"))) == "");
  CHECK(mismatch(std::list<int>(), is_empty() && each(Even()) && elements_are() && unordered_elements_are()) == "");
  CHECK(mismatch(numbers, contains(4)) == "contains 4");
  CHECK(mismatch(numbers, contains(greater_than(3))) == "contains an element that is greater than 3");
  CHECK(mismatch(numbers, each(less_than(3))) == "has only elements of which each is less than 3\n  element 2 is 3");
  CHECK(mismatch(numbers, elements_are(1, 3)) ==
        "has these elements, in order: [equals 1, equals 3]\n  its size is 3; element 1 is 2");
  CHECK(mismatch(numbers, has_size(at_most(2))) == "has a size that is at most 2\n  its size is 3");
  CHECK(mismatch(numbers, is_empty()) == "is empty\n  its size is 3");
}

TEST_CASE("literals, paths, views and the entries of maps can be matched without conversion") {
  const char* pointer = "text";
  CHECK(mismatch("abc", elements_are('a', 'b', 'c') && !contains('\0')) == "");
  CHECK(mismatch(pointer, contains('e')) == "");
  CHECK(mismatch(std::filesystem::path("a.txt"), ends_with(".txt")) == "");
  CHECK(mismatch(numbers | std::views::filter([](int number) { return number > 1; }), elements_are(2, 3)) == "");
  const std::map<std::string, int> ages{{"a", 1}};
  CHECK(mismatch(ages, contains(std::pair("a", 1)) && !contains(std::pair("a", 2))) == "");
  CHECK_THAT(mismatch(std::vector{pointer}, each("other")), Contains("element 0 is \"text\""));
  CHECK_THAT(mismatch(std::string(500, 'a') + "z", ends_with("b")), Catch::EndsWith("aaz\""));
}

TEST_CASE("unordered_elements_are finds a pairing even if taking the first match would fail") {
  CHECK(mismatch(numbers, unordered_elements_are(at_most(3), at_most(2), 1)) == "");
  CHECK(mismatch(numbers, unordered_elements_are(3, 1, 1)) ==
        "has these elements, in any order: [equals 3, equals 1, equals 1]\n"
        "  no element is left that equals 1; element 1 is 2, which is left over");
}

TEST_CASE("number matchers accept values within their tolerance") {
  constexpr double infinite = std::numeric_limits<double>::infinity();
  CHECK(mismatch(101, within_abs(100, 1) && within_rel(100, 0.01)) == "");
  CHECK(mismatch(0.1 + 0.2, within_ulps(0.3, 1)) == "");
  CHECK(mismatch(-0.0F, within_ulps(0.0F, 0)) == "");
  CHECK(mismatch(infinite, within_abs(infinite, 0) && within_rel(infinite, 0) && within_ulps(infinite, 0)) == "");
  CHECK(mismatch(1.5, within_abs(1, 0.25)) == "is within 0.25 of 1.0\n  it is 0.5 away");
  CHECK(mismatch(1.0, within_rel(infinite, 0.5)) == "is within a relative 0.5 of inf\n  it is inf away");
  CHECK(mismatch(0.1 + 0.2, within_ulps(0.3, 0)) == "is within 0 ULPs of 0.3\n  it is 1 ULP away");
  CHECK(mismatch(std::nan(""), within_abs(0, infinite)) == "is within inf of 0.0\n  NaN is near nothing");
  CHECK(mismatch(std::nan(""), within_ulps(0.0, ~0ULL)) != "");
  CHECK_THAT(failures_of([] { ARGOSY_CHECK_THAT(1, within_abs(1, -1)); }),
             Catch::StartsWith("a tolerance cannot be -1.0"));
}

TEST_CASE("matchers combine, and name the part that failed") {
  const auto small = satisfies([](int value) { return value < 10; }, "is small");
  CHECK(mismatch(4, (Even() && small) || equals(11)) == "");
  CHECK(mismatch(12, Even() && small && at_least(0)) ==
        "((is even and is small) and is at least 0)\n  it fails: is small");
  CHECK(mismatch(13, Even() || small) == "(is even or is small)\n  it leaves 1");
  CHECK(mismatch(2, !Even()) == "not (is even)");
}

TEST_CASE("a matcher that was built from temporaries can be kept") {
  const std::string text(40, 'a');
  const auto kept = contains(std::string_view(std::string(40, 'a'))) && starts_with(std::string(40, 'a')) &&
                    !equals(std::string(40, 'b').c_str());
  CHECK(mismatch(text, kept) == "");
  CHECK_THAT(mismatch("b", kept), Contains(text));
}
