#include <argosy/files.hpp>

#include <memory>
#include <ranges>
#include <set>
#include <span>

#include "support/harness.hpp"

namespace {

namespace fs = std::filesystem;

std::function<argosy::Arguments()> supplier;
std::function<void(const argosy::Argument&)> inspector;

struct S {
  ARGOSY_TEST_CLASS(S);
  ARGOSY_ARGUMENT_SUPPLIER() { return supplier(); }
  ARGOSY_TEST(t)(argosy::ArgumentContext& context) {
    trace(context.argument().name());
    if (inspector) inspector(context.argument());
  }
};

struct MayBeEmpty : S {
  ARGOSY_TEST_CLASS(MayBeEmpty, .allow_no_arguments());
};

Run supply(std::function<argosy::Arguments()> function, std::function<void(const argosy::Argument&)> inspect = {}) {
  supplier = std::move(function);
  inspector = std::move(inspect);
  return run<S>();
}

// Reads each payload as a T, and returns the names of the arguments.
template <class T>
Strings names_as(std::function<argosy::Arguments()> function) {
  const Run result =
      supply(std::move(function), [](const argosy::Argument& argument) { static_cast<void>(argument.as<T>()); });
  return result.exit_code == 0 ? result.trace : Strings{result.out};
}

struct Opaque {
  int number;
};

using argosy::Arguments;

}  // namespace

TEST_CASE("arguments come from lists, ranges and single values") {
  CHECK(names_as<int>([]() -> Arguments { return {1, 2, 3}; }) == Strings{"1", "2", "3"});
  CHECK(names_as<std::string>([]() -> Arguments { return {"a", "b"}; }) == Strings{"a", "b"});
  CHECK(names_as<std::string>([] { return std::vector<const char*>{"a", "b"}; }) == Strings{"a", "b"});
  CHECK(names_as<std::string>([] { return std::string("one value"); }) == Strings{"one value"});
  CHECK(names_as<std::string>([]() -> Arguments { return "literal"; }) == Strings{"literal"});
  CHECK(names_as<fs::path>([] { return fs::path("a/b"); }) == Strings{"a/b"});
  CHECK(names_as<double>([] { return 0.5; }) == Strings{"0.5"});
  CHECK(names_as<bool>([] { return std::vector{true, false}; }) == Strings{"true", "false"});
  CHECK(names_as<int>([] { return std::set{2, 1}; }) == Strings{"1", "2"});
  CHECK(names_as<int>([] { return std::views::iota(0, 5) | std::views::filter([](int n) { return n % 2 == 1; }); }) ==
        Strings{"1", "3"});
  CHECK(names_as<std::vector<int>>([]() -> Arguments { return {std::vector{1, 2}}; }) == Strings{"[1, 2]"});
}

TEST_CASE("move-only payloads are moved, but the elements of a view or a variable are copied") {
  CHECK(names_as<std::unique_ptr<int>>([]() -> Arguments {
          std::vector<std::unique_ptr<int>> values;
          values.push_back(std::make_unique<int>(1));
          return values;
        }) == Strings{"0"});
  CHECK(names_as<std::unique_ptr<int>>([] { return argosy::named("n", std::make_unique<int>(1)); }) == Strings{"n"});
  Strings kept{"a string too long to be stored in place"};
  CHECK(names_as<std::string>([&] { return std::span(kept); }) == Strings{"a string too long to be stored in place"});
  CHECK(names_as<std::string>([&]() -> Arguments { return kept; }) ==
        Strings{"a string too long to be stored in place"});
  CHECK(kept.front() == "a string too long to be stored in place");
}

TEST_CASE("names are the same in each run, and unique") {
  static int anywhere = 0;
  CHECK(supply([]() -> Arguments {
          return {Opaque{5}, &anywhere, std::pair(1, Opaque{}), std::make_shared<int>()};
        }).trace == Strings{"0", "1", "2", "3"});
  CHECK(supply([]() -> Arguments { return {"a", "a", "a (2)", "a"}; }).trace ==
        Strings{"a", "a (3)", "a (2)", "a (4)"});
  CHECK(supply([]() -> Arguments { return {1, "1", 1L}; }).trace == Strings{"1", "1 (2)", "1 (3)"});
  CHECK(supply([] { return std::string(5000, 'x'); }).trace == Strings{std::string(100, 'x') + "..."});
}

TEST_CASE("product gives tuples of every combination") {
  CHECK(names_as<std::tuple<int, std::string>>([] { return argosy::product({1, 2}, {"a", "b"}); }) ==
        Strings{"1,a", "1,b", "2,a", "2,b"});
  const Run result =
      supply([] { return argosy::product(std::vector{argosy::named("big", 100)}, std::vector<Opaque>{{7}, {8}}); },
             [](const argosy::Argument& argument) {
               const auto& [size, opaque] = argument.as<std::tuple<int, Opaque>>();
               trace(std::to_string(size + opaque.number) + " at " + std::to_string(argument.index()));
             });
  CHECK(result.trace == Strings{"big,0", "107 at 0", "big,1", "108 at 1"});
}

TEST_CASE("files_in gives sorted paths, named relative to the directory") {
  const Folder folder;
  const fs::path directory = folder.path;
  for (const char* name : {"b.json", "a.json", "c.txt", "sub/d.json", "sub/deep/e.json"}) folder.write(name, "x");
  CHECK(names_as<fs::path>([&] { return argosy::files_in(directory, "*.json"); }) == Strings{"a.json", "b.json"});
  CHECK(names_as<fs::path>([&] { return argosy::files_in(directory / "", "s*/?.json"); }) == Strings{"sub/d.json"});
  CHECK(names_as<fs::path>([&] { return argosy::files_in(directory, "**/*.json"); }) ==
        Strings{"a.json", "b.json", "sub/d.json", "sub/deep/e.json"});
  CHECK(argosy::files_in(directory, "c.*")[0] == directory / "c.txt");
  CHECK_THAT(supply([&] { return argosy::files_in(directory / "absent"); }).failure("S/(argument_supplier)"),
             Contains("files_in cannot read") && Contains("absent") && Contains("No such file"));
}

TEST_CASE("an empty supplier fails its class, unless that is allowed") {
  const Run result = supply([]() -> Arguments { return {}; });
  CHECK(result.results == Strings{"failed S/(argument_supplier)", "skipped S/t"});
  CHECK_THAT(result.failure("S/(argument_supplier)"), Contains(".allow_no_arguments()"));
  const Run allowed = run<MayBeEmpty>({"MayBeEmpty"});
  CHECK(allowed.results == Strings{"skipped MayBeEmpty/t"});
  CHECK(allowed.exit_code == 0);
}

TEST_CASE("a supplier that returns an endless range fails at the limit on arguments") {
  const std::string refusal = "a class can have at most 1000000 arguments, and this supplier gives more";
  CHECK(supply([] { return std::views::iota(0); }).failure("S/(argument_supplier)") == refusal);
  const auto thousands = std::views::iota(0, 2000);
  CHECK(supply([&] { return argosy::product(thousands, thousands, thousands); }).failure("S/(argument_supplier)") ==
        refusal);
}

TEST_CASE("reading a payload as the wrong type is an error that names both types") {
  CHECK(
      supply([] { return 1; }, [](const argosy::Argument& argument) { static_cast<void>(argument.as<std::string>()); })
          .failure("S/t/1") == "the argument \"1\" has the type int, but was read as std::string");
}
