// The types of the standard library. Those of C++23 and C++26 are checked if the compiler has them.
#include <any>
#include <atomic>
#include <chrono>
#include <complex>
#include <filesystem>
#include <map>
#include <optional>
#include <ranges>
#include <set>
#include <span>
#include <sstream>
#include <variant>
#include <version>

#ifdef __cpp_lib_expected
#include <expected>
#endif
#ifdef __cpp_lib_flat_map
#include <flat_map>
#endif
#ifdef __cpp_lib_generator
#include <generator>
#endif
#ifdef __cpp_lib_mdspan
#include <mdspan>
#endif
#ifdef __STDCPP_FLOAT32_T__
#include <stdfloat>
#endif

#include <argosy/temporary_directory.hpp>

#include "failures.hpp"

using namespace argosy::matchers;
using namespace std::chrono_literals;

TEST_CASE("vocabulary types") {
  std::optional<std::string> name = "ada";
  std::variant<int, std::string> either = 1;
  std::atomic<int> counter = 2;
  HOLDS(name == "ada");
  HOLDS(std::nullopt < name);
  HOLDS(either == either);
  HOLDS(counter == 2);
  HOLDS(std::any(1).type() == typeid(int));
  CHECK_THAT(name, equals("ada"));
  FAILS_WITH(R"(values: optional("ada") == "bob")", CHECK(name == "bob"));
  FAILS_WITH("values: optional(1) == optional(2)", CHECK(std::optional(1) == std::optional(2)));
  FAILS_WITH("values: 2 > 3\neither = int(1)", CAPTURE(either); CHECK(counter > 3));
  FAILS_WITH("values: 1s < 20ms", CHECK(1s < 20ms));
  PRINTS("(1.0, 2.0)", std::complex(1.0, 2.0));
}

TEST_CASE("containers and views") {
  std::vector numbers{7, 8, 9};
  CHECK_THAT(numbers, each(at_least(7)));
  CHECK_THAT(std::span(numbers), elements_are(7, 8, 9));
  FAILS_WITH("value: [7, 8, 9]\nexpected: has only elements of which each is at least 8\nelement 0 is 7",
             CHECK_THAT(numbers, each(at_least(8))));
  FAILS_WITH("values: {1: 'a'} == {1: 'b'}\nsizes: both 1\nchanged: 1: 'a' against 'b'",
             CHECK(std::map<int, char>{{1, 'a'}} == std::map<int, char>{{1, 'b'}}));
  auto odd = numbers | std::views::filter([](int number) { return number % 2 == 1; });
  PRINTS("[7, 9]", odd);
  CHECK_THAT(odd, has_size(2));
  PRINTS("[14, 16, 18]", numbers | std::views::transform([](int number) { return 2 * number; }));
#ifdef __cpp_lib_ranges_zip
  std::vector<std::unique_ptr<int>> owners(1);
  PRINTS("[(7, nullptr)]", std::views::zip(numbers, owners));
  CHECK_THAT(std::views::zip(numbers, owners), has_size(1));
#endif
#ifdef __cpp_lib_ranges_chunk
  PRINTS("[[7, 8], [9]]", numbers | std::views::chunk(2));
#endif
#ifdef __cpp_lib_flat_map
  FAILS_WITH("values: {1: 2} == {1: 3}\nsizes: both 1\nchanged: 1: 2 against 3",
             CHECK(std::flat_map<int, int>{{1, 2}} == std::flat_map<int, int>{{1, 3}}));
#endif
#ifdef __cpp_lib_mdspan
  CHECK_THAT(argosy::to_text(std::mdspan(numbers.data(), 1, 3)), starts_with("{std::mdspan<int, "));
#endif
}

TEST_CASE("single-pass ranges") {
  const std::filesystem::path folder = argosy::temporary_directory(argosy::this_test());
  for (const char* name : {"a", "b"}) create_directory(folder / name);
  std::filesystem::directory_iterator entries(folder);
  FAILS_WITH("entries = {std::filesystem::directory_iterator}", CAPTURE(entries); CHECK(false));
  CHECK_THAT(entries, has_size(2));
  std::istringstream stream("1 2");
  auto numbers = std::ranges::istream_view<int>(stream);
  CAPTURE(numbers);
  CHECK_THAT(numbers, elements_are(1, 2));
}

#ifdef __cpp_lib_generator
std::generator<int> count_to(int last) {
  for (int number = 1; number <= last; ++number) co_yield number;
}

TEST_CASE("generators") {
  std::generator<int> numbers = count_to(2);
  CHECK_THAT(argosy::to_text(numbers), starts_with("{std::generator<int"));
  FAILS_WITH("value: [1, 2]\nexpected: contains 3", CHECK_THAT(numbers, contains(3)));
}

NAMES_ARGUMENTS(Generated, ({"1", "2"}), return count_to(2));
#endif

#ifdef __cpp_lib_expected
TEST_CASE("expected") {
  const std::expected<void, int> saved;
  std::expected<void, int> refused = std::unexpected(5);
  std::expected<int, std::string> one = 1;
  const std::expected<int, std::string> wrong = std::unexpected("wrong");
  HOLDS(saved);
  HOLDS(saved != refused);
  HOLDS(one == one);
  HOLDS(one == 1);
  HOLDS(1 == one);
  HOLDS(refused == std::unexpected(5));
  CHECK_THAT(one, equals(1));
  FAILS_WITH("value: error(5)", CHECK(refused));
  FAILS_WITH("values: no error == error(5)", CHECK(saved == refused));
  FAILS_WITH(R"(values: optional(1) == error("wrong"))", CHECK(one == wrong));
  FAILS_WITH("values: error(5) == error(6)", CHECK(refused == std::unexpected(6)));
}

NAMES_ARGUMENTS(Outcomes, ({"no error", "error(5)"}),
                return std::vector<std::expected<void, int>>{{}, std::unexpected(5)});
#endif

#ifdef __STDCPP_FLOAT32_T__
TEST_CASE("floating-point types of a fixed width") {
  FAILS_WITH("values: 0.1f > 0.2", CHECK(std::float32_t(0.1F) > std::float64_t(0.2)));
}
#endif

NAMES_ARGUMENTS(Combinations, ({"1,a", "2,a"}),
                return argosy::product(std::vector{1, 2}, std::vector<std::string>{"a"}));
NAMES_ARGUMENTS(OneOptional, ({"optional(1)"}), return std::optional(1));
