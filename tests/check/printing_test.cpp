#include <argosy/fmt.hpp>

#include <array>
#include <bitset>
#include <chrono>
#include <complex>
#include <filesystem>
#include <list>
#include <memory>
#include <numeric>
#include <optional>
#include <ranges>
#include <set>
#include <system_error>
#include <unordered_map>
#include <variant>

#include "support/harness.hpp"

using namespace std::chrono_literals;
using argosy::to_text;

namespace {

enum class Color : unsigned char { red = 1 };
struct Opaque {
  int secret;
  bool operator==(const Opaque&) const = default;
};
struct Streamed {
  int repeats;
};
std::ostream& operator<<(std::ostream& stream, const Streamed& value) {
  if (value.repeats < 0) throw std::runtime_error("cannot print");
  for (int turn = 0; turn < value.repeats; ++turn) stream << "s" << turn;
  return stream;
}
struct Formatted {};
struct Tree {
  std::vector<std::vector<Tree>> children;
  auto begin() const { return children.begin(); }
  auto end() const { return children.end(); }
};

// Returns the lines that follow the operands in the failure of `left == right`.
template <class L, class R>
std::string difference(const L& left, const R& right) {
  const std::string message = failures_of([&] { ARGOSY_CHECK(left == right); });
  const std::size_t operands = std::min(message.find("\n  right: "), message.find("\n  values: "));
  const std::size_t end = message.find('\n', operands + 1);
  return end == std::string::npos ? "" : message.substr(end + 1);
}

std::string numbered_lines(int count) {
  std::string text;
  for (int line = 1; line <= count; ++line) text += "line " + std::to_string(line) + "\n";
  return text;
}

}  // namespace

template <>
struct fmt::formatter<Formatted> : fmt::formatter<fmt::string_view> {
  auto format(const Formatted& /*value*/, fmt::format_context& context) const {
    return fmt::formatter<fmt::string_view>::format("by fmt", context);
  }
};

TEST_CASE("numbers and characters are printed exactly") {
  CHECK(to_text(std::tuple(true, -7, 7ULL, std::uint8_t{65}, std::int8_t{-1})) == "(true, -7, 7, 65, -1)");
  CHECK(to_text(std::tuple(0.1 + 0.2, 0.3, 1.0, -0.0, 1e100, 0.1F, 1.5L)) ==
        "(0.30000000000000004, 0.3, 1.0, -0.0, 1e+100, 0.1f, 1.5)");
  CHECK(to_text(std::tuple('a', '\n', '\'', '\xff', U'é')) == R"(('a', '\n', '\'', '\xff', 'é'))");
  CHECK(to_text(-(argosy::detail::Int128{1} << 100)) == "-1267650600228229401496703205376");
  CHECK(to_text(std::tuple(Color::red, std::byte{9})) == "(Color(1), std::byte(9))");
}

TEST_CASE("strings are printed with invisible characters escaped") {
  CHECK(to_text(std::string("a\t\"\\\0\x1b\xff", 7)) == R"("a\t\"\\\x00\x1b\xff")");
  CHECK(to_text("é\u00a0\u200b😀") == R"("é\u{a0}\u{200b}😀")");
  CHECK(to_text(std::tuple(std::wstring(L"é"), std::u16string(u"😀"), std::u8string_view(u8"x"))) ==
        R"(("é", "😀", "x"))");
  const char unterminated[2] = {'a', 'b'};
  CHECK(to_text(unterminated) == "\"ab\"");
}

TEST_CASE("types of the standard library are printed without any set-up") {
  CHECK(to_text(std::tuple(nullptr, std::unique_ptr<int>(), std::optional(1), std::optional<int>())) ==
        "(nullptr, nullptr, optional(1), nullopt)");
  CHECK(to_text(std::vector<std::variant<std::monostate, int, std::string>>{{}, 1, "a"}) ==
        R"([std::monostate, int(1), std::string("a")])");
  CHECK(to_text(std::map<std::string, std::list<int>>{{"a", {1, 2}}, {"b", {}}}) == R"({"a": [1, 2], "b": []})");
  CHECK(to_text(std::tuple(std::set{2, 1}, std::array{1, 2}, std::vector{true}, std::pair(1, 'c'))) ==
        "({1, 2}, [1, 2], [true], (1, 'c'))");
  CHECK(to_text(std::tuple(5ms, 1.5s, 2h, std::chrono::duration<int, std::ratio<1, 3>>(1))) ==
        "(5ms, 1.5s, 2h, 1[1/3]s)");
  CHECK(to_text(std::filesystem::path("a/b")) == "\"a/b\"");
  CHECK(to_text(std::make_error_code(std::errc::no_such_file_or_directory)) == "generic:2 (No such file or directory)");
  CHECK(to_text(std::tuple(1 <=> 2, std::bitset<3>(5), std::complex(1.0, 2.0))) == "(less, 101, (1.0, 2.0))");
  CHECK(to_text(std::chrono::system_clock::time_point(1'700'000'000s + 5ms)) == "2023-11-14T22:13:20.005000000Z");
  CHECK(to_text(std::chrono::year(2024) / 2 / 29) == "2024-02-29");
  CHECK(to_text(std::vector{true}[0]) == "true");
  CHECK(to_text(std::views::iota(0, 5) | std::views::filter([](int n) { return n > 2; })) == "[3, 4]");
  CHECK_THAT(to_text(std::make_shared<int>(5)), Catch::Matches("0x[0-9a-f]+ -> 5"));
}

TEST_CASE("the user's types are printed through their printer, or else by name") {
  CHECK(to_text(std::tuple(Streamed{2}, Formatted{}, Opaque{1})) == "(s0s1, by fmt, {Opaque})");
  CHECK(to_text(Streamed{-1}) == "{its printer threw std::runtime_error: cannot print}");
  CHECK(failures_of([] { ARGOSY_CHECK(Opaque{1} == Opaque{2}); }) ==
        "CHECK(Opaque{1} == Opaque{2}) failed\n  values: {Opaque} == {Opaque}\n"
        "  (to see inside a type, give it an operator<< or an argosy::Printer)");
}

TEST_CASE("output is bounded, however large or deep the value") {
  CHECK(to_text(std::string(1'000'000, 'x')) == "\"" + std::string(399, 'x') + "...");
  CHECK(to_text(Streamed{100'000}).size() == 403);
  CHECK_THAT(to_text(std::views::iota(0)), Catch::EndsWith("30, 31, ...]"));
  CHECK(to_text(std::vector(1000, std::vector(1000, std::string("text")))).size() == 403);
  Tree tree;
  for (int depth = 0; depth < 50; ++depth) tree = Tree{{{tree}}};
  CHECK(to_text(tree) == "[[[[[[[[[...]]]]]]]]]");
}

TEST_CASE("long strings show the first difference in its context") {
  const std::string start(1000, 'a');
  CHECK(difference(start + "\té-tail", start + "\tè-tail" + start) ==
        "  first difference at index 1002 (sizes 1008 and 2008):\n"
        "    ...\"aaaaaaaaaaaaaaaaaaaaaaa\\té-tail\"\n"
        "    ...\"aaaaaaaaaaaaaaaaaaaaaaa\\tè-tailaaaaaaaaaaaaaaaaa\"...\n"
        "                                 ^");
  CHECK(difference(std::string("short"), "shirt").empty());
}

TEST_CASE("strings of several lines show a line diff") {
  std::string changed = numbered_lines(100'000);
  changed.replace(changed.find("line 500\n"), 8, "line 500 \nnew");
  changed.erase(changed.find("line 520\n"), 9);
  CHECK(
      difference(numbered_lines(100'000), changed) ==
      "  line diff (- left, + right):\n"
      "    @ line 498\n      \"line 498\"\n      \"line 499\"\n    - \"line 500\"\n    + \"line 500 \"\n    + \"new\"\n"
      "      \"line 501\"\n      \"line 502\"\n"
      "    @ line 518\n      \"line 518\"\n      \"line 519\"\n    - \"line 520\"\n      \"line 521\"\n      \"line "
      "522\"");
  const std::string all_different = difference(numbered_lines(100'000), std::string(100'000, '\n'));
  CHECK(std::count(all_different.begin(), all_different.end(), '\n') < 30);
  CHECK_THAT(all_different, Catch::EndsWith("(more differences follow)"));
}

TEST_CASE("ranges show their sizes and the first differing index, within a screen") {
  std::vector<int> left(100'000);
  std::iota(left.begin(), left.end(), 0);
  std::vector<int> right = left;
  right[77'777] = -1;
  CHECK(difference(left, right) == "  sizes: both 100000\n  first difference at index 77777: 77777 against -1");
  CHECK(failures_of([&] { ARGOSY_CHECK(left == right); }).size() < 500);
  CHECK(difference(std::list{1}, std::list{1, 2}) ==
        "  sizes: 1 and 2\n  first difference at index 1: the end against 2");
  CHECK(difference(std::vector<std::vector<int>>{{1}, {2, 3}}, std::vector<std::vector<int>>{{1}, {2, 4}}) ==
        "  sizes: both 2\n  first difference at index 1: [2, 3] against [2, 4]\n    sizes: both 2\n    first "
        "difference at index 1: 3 against 4");
}

TEST_CASE("a failure points out differences that the printed values hide") {
  const std::string same(600, 'a');
  CHECK(difference(std::pair(same, 1), std::pair(same, 2)) == "  first difference in member 1: 1 against 2");
  CHECK_THAT(difference(std::map<int, std::string>{{1, same + "x"}}, std::map<int, std::string>{{1, same + "y"}}),
             Contains("first difference at index 600"));
  CHECK(difference('a', 98) == "  'a' is compared as 97");
  CHECK(difference(0.1F, 0.1) == "  0.1f is compared as 0.10000000149011612");
  CHECK_THAT(difference(std::string("é"), "e\u0301"), Contains("first difference at index 0 (sizes 2 and 3)"));
  CHECK_THAT(difference(same.c_str(), "a"), Contains("compares the addresses of C strings"));
}

TEST_CASE("maps and sets show the missing, extra and changed keys") {
  using Ages = std::unordered_map<std::string, int>;
  CHECK(difference(Ages{{"a", 1}, {"b", 2}, {"c", 3}}, Ages{{"b", 2}, {"c", 4}, {"d", 5}}) ==
        "  sizes: both 3\n  only in left: \"a\": 1\n  only in right: \"d\": 5\n  changed: \"c\": 3 against 4");
  CHECK_THAT(difference(std::set{1, 2, 3, 4, 5, 6, 7}, std::set<int>{}),
             Catch::EndsWith("only in left: 5\n  only in left: 2 more keys"));
}
