#include <fmt/format.h>

#include <limits>
#include <numeric>
#include <ostream>
#include <set>
#include <thread>
#include <unordered_map>
#include <unordered_set>

#include "support/harness.hpp"

namespace {

using ArgumentBody = std::function<void(const std::string& argument)>;

ArgumentBody compared_body;
std::string engine_that_is_down;

struct Compared {
  ARGOSY_TEST_CLASS(Compared, .reference("ref").parallel_arguments(4));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"c", "b", "ref", "a"}; }
  ARGOSY_BEFORE_ALL(const std::string& name) { ARGOSY_REQUIRE(name != engine_that_is_down); }
  ARGOSY_TEST(t)(const std::string& name) { compared_body(name); }
  ARGOSY_TEST(plain)() {}
};

struct ComparedInHooks {
  ARGOSY_TEST_CLASS(ComparedInHooks, .reference("1"));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2}; }
  ARGOSY_BEFORE_EACH() { ARGOSY_CHECK_AGREES("x", 0); }
  ARGOSY_TEST(t)(int number) {
    std::thread(argosy::bind([&] { ARGOSY_CHECK_AGREES("x", number); })).join();
  }
  ARGOSY_TEST(broken, .should_fail())(int number) {
    ARGOSY_CHECK_AGREES("x", number);
    ARGOSY_FAIL();
  }
  ARGOSY_AFTER_EACH() { ARGOSY_CHECK_AGREES("x", 3); }
  ARGOSY_AFTER_ALL() { ARGOSY_CHECK_AGREES("x", 4); }
};

const std::string disagreement = "Compared/t/(agreement)";

Run run_compared(ArgumentBody body, const Strings& words = {}) {
  compared_body = std::move(body);
  return run<Compared>(words);
}

/// Returns the difference if the argument "a" gives `odd` and all others give `usual`. It is empty if they agree.
template <class T>
std::string difference_of(const T& usual, const T& odd) {
  const Run result =
      run_compared([&](const std::string& name) { ARGOSY_CHECK_AGREES("x", name == "a" ? odd : usual); });
  CHECK(result.by_id.at("Compared/t/a").status == "passed");
  CHECK(result.exit_code == static_cast<int>(result.by_id.count(disagreement)));
  return result.exit_code == 0 ? "" : result.failure(disagreement);
}

/// Returns the failure of a test that gives the value.
template <class T>
std::string refusal_of(const T& value) {
  return run_compared([&](const std::string& /*name*/) { ARGOSY_CHECK_AGREES("x", value); }, {"Compared/t/a"})
      .failure("Compared/t/a");
}

void differ_in_b(const std::string& name) { ARGOSY_CHECK_AGREES("x", name == "b"); }
void always_agree(const std::string& /*name*/) { ARGOSY_CHECK_AGREES("x", 1); }

struct StreamedWeight {
  double value;
  const void* place = nullptr;
  friend std::ostream& operator<<(std::ostream& stream, const StreamedWeight& weight) {
    if (weight.value < 0) throw std::runtime_error("negative");
    return stream << weight.value << weight.place;
  }
};

struct NoPrinter {};

struct FailsItsStream {
  friend std::ostream& operator<<(std::ostream& stream, const FailsItsStream& /*value*/) {
    stream.setstate(std::ios::badbit);
    return stream << "lost";
  }
};

template <class T>
struct PrintsMember {
  T member;
};

/// Prints as nested optional pairs, with `leaf` in the innermost one.
struct NestedPairs {
  int depth;
  int leaf;
  [[nodiscard]] bool has_value() const { return depth > 0; }
  std::pair<int, NestedPairs> operator*() const { return {depth == 1 ? leaf : 0, {depth - 1, leaf}}; }
};

}  // namespace

template <class T>
struct argosy::Printer<PrintsMember<T>> {
  static std::string print(const PrintsMember<T>& value) { return argosy::to_text(value.member); }
};

TEST_CASE("a printer that calls to_text gets the whole text") {
  const std::string text(5000, 'x');
  CHECK_THAT(difference_of(PrintsMember<std::string>{text + "1"}, PrintsMember<std::string>{text + "2"}),
             Contains("differs at byte 5001"));
  CHECK_THAT(refusal_of(PrintsMember<NoPrinter>()), Contains("a part of it has no printer"));
  CHECK_THAT(refusal_of(FailsItsStream()), Contains("left the stream in a failed state"));
  CHECK(argosy::to_text(text).size() < 500);
}

TEST_CASE("a sequence that is only shorter shows the value that it lacks") {
  const Run result = run_compared([](const std::string& name) {
    for (int row = 0; row < (name == "b" ? 49 : 50); ++row) ARGOSY_CHECK_AGREES("row", row);
  });
  CHECK_THAT(result.failure(disagreement), Contains("b ends before value 50, which ref gave as 49"));
}

TEST_CASE("a difference under --repeat is shown with the pass and the seed that it had") {
  const std::string out = run_compared(differ_in_b, {"--repeat=2", "--seed=5", "--quiet"}).out;
  CHECK_THAT(out, Contains("(agreement) (pass 1)") && Contains("--seed 5 '") && Contains("(agreement) (pass 2)") &&
                      Contains("--seed 6 '"));
}

TEST_CASE("a difference does not make a mistyped argument of a rerun exist") {
  const Folder folder;
  run_compared(differ_in_b, {"--report=json=" + folder / "run"});
  CHECK(run_compared(always_agree, {"--failed-from", folder / "run", "Compared/*/typo"}).exit_code == 3);
  CHECK(run_compared(always_agree, {"--failed-from", folder / "run", disagreement}).results.size() == 4);
}

TEST_CASE("a merge warns once of an argument that stays alone, and not of one that it has compared") {
  const Folder folder;
  for (const std::string name : {"a", "b"})
    run_compared(always_agree, {"Compared/t/" + name, "--report=json=" + folder / name});
  CHECK_THAT(run<Compared>({"--merge", folder / "a"}).out, Contains("compared nothing"));
  CHECK_THAT(run<Compared>({"--merge", folder / "a", folder / "b"}).out, !Contains("compared nothing"));
}

TEST_CASE("a difference is one failure, which groups the arguments by value and shows a diff") {
  const Run result = run_compared([](const std::string& name) {
    if (name != "c") ARGOSY_CHECK_AGREES("order", name == "a" ? Strings{"B", "a, b"} : Strings{"a, b", "B"});
    ARGOSY_CHECK_AGREES("same", 1);
    ARGOSY_CHECK_AGREES("count", name == "ref" ? 1 : 2);
  });
  CHECK(result.exit_code == 1);
  CHECK_THAT(result.out, Contains("8 passed, 1 failed") && Contains("'Compared/t/(agreement)'"));
  CHECK(result.failure(disagreement) == R"(the arguments disagree about "order"
  ref (the reference), b: ["a, b", "B"]
  a: ["B", "a, b"]
  c: no value
  diff (- ref, + a):
    @ element 1
    - "a, b"
      "B"
    + "a, b"
  they also disagree about "count"
  ref (the reference): 1
  a, b, c: 2
  diff (- ref, + a):
    @ line 1
    - 1
    + 2)");
  CHECK(result.by_id.at(disagreement).places.at(0).starts_with(__FILE__));
  CHECK(run_compared(differ_in_b, {disagreement}).results.size() == 5);
  const Run agreeing = run_compared(always_agree);
  CHECK(agreeing.exit_code == 0);
  CHECK_THAT(agreeing.out + agreeing.err, !Contains("CHECK_AGREES"));
}

TEST_CASE("whole values are compared, and not the shortened ones") {
  std::vector<int> numbers(5000);
  std::iota(numbers.begin(), numbers.end(), 1);
  std::vector<int> changed = numbers;
  changed.at(3999) = 0;
  CHECK(difference_of(numbers, numbers) == "");
  CHECK_THAT(difference_of(numbers, changed), Contains("@ element 3998") && Contains("- 4000\n    + 0\n"));
  const std::string text(5000, 'x');
  CHECK_THAT(difference_of(text + "1", text + "2"), Contains("differs at byte 5001") && Contains("xx2\""));
  CHECK_THAT(difference_of(std::string("a\nb\\n\nc"), std::string("a\nB\\n\nc")),
             Contains("- b\\\\n\\n\n    + B\\\\n\\n\n"));
  CHECK(difference_of(std::string("\xff"), std::string("\\xff")) != "");
  CHECK(difference_of(Strings{"a\", \"b"}, Strings{"a", "b"}) != "");
  CHECK(difference_of(0.1 + 0.2, 0.3) != "");
  CHECK(difference_of(StreamedWeight{0.1 + 0.2}, StreamedWeight{0.3}) != "");
  CHECK(difference_of(NestedPairs{20, 1}, NestedPairs{20, 2}) != "");
  CHECK(difference_of(std::numeric_limits<double>::quiet_NaN(), -std::numeric_limits<double>::quiet_NaN()) == "");
}

TEST_CASE("a C string is compared as text") {
  const auto mixed = [](const std::string& name) {
    if (name == "a") return ARGOSY_CHECK_AGREES("x", std::string("yes"));
    if (name == "b") return ARGOSY_CHECK_AGREES("x", "yes");
    ARGOSY_CHECK_AGREES("x", name.empty() ? "no" : "yes");
  };
  CHECK(run_compared(mixed).exit_code == 0);
  CHECK_THAT(difference_of<const char*>("yes", nullptr), Contains("c: \"yes\"\n  a: nullptr"));
}

TEST_CASE("the order of a hash table does not count") {
  using Table = std::unordered_map<int, std::unordered_set<int>>;
  Table forwards;
  Table backwards(1000);
  for (int key = 0; key < 100; ++key) {
    forwards[key] = {1, 2, key};
    backwards[99 - key] = {99 - key, 2, 1};
  }
  CHECK(difference_of(forwards, backwards) == "");
  backwards[50].insert(7);
  CHECK_THAT(difference_of(forwards, backwards), Contains("- 50: {1, 2, 50}\n    + 50: {1, 2, 50, 7}"));
}

TEST_CASE("a value that cannot be compared fails its test") {
  int number = 0;
  CHECK_THAT(refusal_of(std::vector{&number}),
             Contains("CHECK_AGREES(\"x\", value) cannot be compared\n  it prints an address"));
  CHECK_THAT(refusal_of(StreamedWeight{1, &number}), Contains("it prints an address"));
  CHECK_THAT(refusal_of(std::pair(1, NoPrinter())), Contains("a part of it has no printer") && Contains("NoPrinter}"));
  CHECK_THAT(refusal_of(StreamedWeight{-1}), Contains("its printer threw") && Contains("negative"));
  CHECK_THAT(refusal_of(NestedPairs{60, 1}), Contains("nested more than 100 deep"));
  CHECK_THAT(refusal_of(std::string(1U << 20U, 'x')), Contains("longer than 1 MiB"));
  const Run many = run_compared(
      [](const std::string& /*name*/) {
        for (int count = 0; count <= 10'000; ++count) ARGOSY_CHECK_AGREES("x", count);
        ARGOSY_CHECK_AGREES(std::string(201, 'n'), 1);
      },
      {"Compared/t/a"});
  const Strings& failures = many.by_id.at("Compared/t/a").failures;
  REQUIRE(failures.size() == 2);
  CHECK_THAT(failures[0], Contains("at most 10000 values, of 8 MiB in all"));
  CHECK_THAT(failures[1], Contains("longer than 200 bytes"));
  CHECK_THAT(failures_of([] { ARGOSY_CHECK_AGREES("x", 1); }), Contains("needs the option .reference(argument)"));
}

TEST_CASE("the hooks and bound threads of a test give values too, in order, and other hooks cannot") {
  const Run result = run<ComparedInHooks>();
  CHECK_THAT(result.failure("ComparedInHooks/t/(agreement)"),
             Contains("1 (the reference): 0, then 1, then 3 (3 values)") && Contains("diff of value 2 (- 1, + 2)"));
  CHECK_FALSE(result.by_id.contains("ComparedInHooks/broken/(agreement)"));
  CHECK_THAT(result.failure("ComparedInHooks/(after_all)/1"), Contains("only a test"));
}

TEST_CASE("a skipped argument does not count, and a failed one counts for the values that it gave") {
  const auto stopping_at = [](int last, int value) {
    return run_compared([=](const std::string& name) {
      for (int count = 0; count < 3; ++count) {
        if (name == "b" && count == 2) ARGOSY_SKIP();
        ARGOSY_REQUIRE((name != "a" || count < last));
        ARGOSY_CHECK_AGREES("x", name == "b" ? 9 : name == "a" ? value : 1);
      }
    });
  };
  CHECK_FALSE(stopping_at(0, 2).by_id.contains(disagreement));
  CHECK_FALSE(stopping_at(2, 1).by_id.contains(disagreement));
  CHECK_THAT(stopping_at(1, 2).failure(disagreement),
             Contains("(the reference), c: 1, then 1, then 1") && Contains("a: 2\n"));
}

TEST_CASE("only the last attempt counts, and each pass is compared by itself") {
  const auto flaky = [](const std::string& name) {
    const bool fails = name == "a" && argosy::this_test().attempt() == 1;
    ARGOSY_CHECK_AGREES("x", fails);
    ARGOSY_CHECK_FALSE(fails);
  };
  CHECK(run_compared(flaky, {"--retries=1"}).exit_code == 0);
  std::map<std::string, int> passes{{"a", 0}, {"b", 0}, {"c", 0}, {"ref", 0}};
  const Run repeated = run_compared(
      [&](const std::string& name) {
        const int pass = ++passes.at(name);
        ARGOSY_CHECK_AGREES("x", name == "a" && pass == 2 ? 0 : pass);
      },
      {"--repeat=3"});
  CHECK_THAT(repeated.failure(disagreement), Catch::EndsWith("in pass 2"));
  CHECK_THAT(repeated.out, Contains("24 passed, 1 failed"));
}

TEST_CASE("without the reference the others are compared with each other, and a single argument draws a warning") {
  CHECK_THAT(run_compared(differ_in_b, {"Compared/t/a", "Compared/t/b", "Compared/t/c"}).failure(disagreement),
             Contains("a, c: false\n  b: true\n  the reference ref took no part"));
  const Run alone = run_compared(differ_in_b, {"Compared/*/b"});
  CHECK(alone.exit_code == 0);
  CHECK_THAT(alone.out + alone.err,
             Contains("CHECK_AGREES compared nothing in Compared/t, because only the argument \"b\" took part"));
}

TEST_CASE("shards leave the comparison to the merge and to --failed-from") {
  const Folder folder;
  const std::string live = run_compared(differ_in_b).failure(disagreement);
  for (const std::string shard : {"1", "2"}) {
    const Run part = run_compared(differ_in_b, {"--shard=" + shard + "/2", "--report=json=" + folder / shard});
    CHECK(part.exit_code == 0);
    CHECK_THAT(part.out + part.err, Contains("a shard does not compare"));
  }
  const Run merged = run<>({"--merge", folder / "2", folder / "1", "--report=json=" + folder / "all"});
  CHECK(merged.exit_code == 1);
  CHECK(merged.failure(disagreement) == live);
  CHECK_THAT(merged.out + merged.err, !Contains("a shard does not compare"));
  CHECK_THAT(run<>({"--merge", folder / "all"}).out, Contains("8 passed, 1 failed"));

  const Strings everything{"failed " + disagreement, "passed Compared/t/a", "passed Compared/t/b",
                           "passed Compared/t/c", "passed Compared/t/ref"};
  const Strings from_shards{"--failed-from", folder / "1", "--failed-from", folder / "2"};
  CHECK(run_compared(differ_in_b, from_shards).sorted_results() == everything);
  CHECK(run_compared(differ_in_b, {"--failed-from", folder / "all"}).sorted_results() == everything);
  CHECK(run_compared(differ_in_b, {"Compared/*/a", "--failed-from", folder / "all"}).sorted_results() == everything);
  CHECK(run_compared(differ_in_b, {"--shard=1/2", "--failed-from", folder / "all"}).sorted_results() == everything);
  CHECK(run_compared(differ_in_b, {"--shard=2/2", "--failed-from", folder / "all"}).results.empty());
  CHECK(run_compared(always_agree, from_shards).exit_code == 0);
}

TEST_CASE("a merge compares runs of different arguments, but not two runs of the same ones") {
  const Folder folder;
  const auto save = [&](const std::string& file, const std::string& pattern, int value) {
    run_compared([&](const std::string& /*name*/) { ARGOSY_CHECK_AGREES("x", value); },
                 {pattern, "--report=json=" + folder / file});
    return folder / file;
  };
  CHECK(run<>({"--merge", save("a", "*/t/a", 1), save("b", "*/t/b", 2)}).by_id.contains(disagreement));
  CHECK(run<>({"--merge", save("first", "*/t", 1), save("second", "*/t", 2)}).exit_code == 0);
  std::string other = folder.read("b");
  other.insert(other.find(R"("program":")") + 11, "other-");
  CHECK(run<>({"--merge", folder / "a", folder.write("other", other)}).exit_code == 0);
}

TEST_CASE("a repaired argument is compared in its rerun") {
  const Folder folder;
  const std::string report = folder / "report";
  const auto [down, companion] = GENERATE(std::pair("b", "ref"), std::pair("ref", "a"));
  engine_that_is_down = down;
  CHECK(run_compared(always_agree, {"--report=json=" + report}).exit_code == 1);
  const std::string repaired = std::exchange(engine_that_is_down, "");
  const auto odd = [&](const std::string& name) { ARGOSY_CHECK_AGREES("x", name == repaired); };
  const Run rerun = run_compared(odd, {"--failed-from", report});
  CHECK(std::set(rerun.results.begin(), rerun.results.end()) ==
        std::set<std::string>{"failed " + disagreement, "passed Compared/plain/" + repaired,
                              "passed Compared/t/" + repaired, std::string("passed Compared/t/") + companion});

  engine_that_is_down = down;
  for (const std::string shard : {"1", "2", "3", "4"}) {
    if (run_compared(always_agree, {"--shard=" + shard + "/4", "--report=json=" + folder / shard}).exit_code == 0)
      continue;
    engine_that_is_down.clear();
    CHECK(run_compared(odd, {"--shard=" + shard + "/4", "--failed-from", folder / shard}).by_id.contains(disagreement));
  }
  CHECK(engine_that_is_down.empty());
}

TEST_CASE("under Bazel and CTest, one shard gets all arguments and compares them") {
  const bool is_bazel = GENERATE(true, false);
  std::multiset<std::size_t> sizes;
  for (const int shard : {0, 1}) {
    if (is_bazel) variables() = {{"TEST_TOTAL_SHARDS", "2"}, {"TEST_SHARD_INDEX", std::to_string(shard)}};
    const Run part = run_compared(
        differ_in_b, is_bazel ? Strings() : Strings{"--mark-run-for-ctest", fmt::format("--shard={}/2", shard + 1)});
    variables().clear();
    CHECK(part.exit_code == (part.results.empty() ? 0 : 1));
    sizes.insert(part.results.size());
  }
  CHECK(sizes == std::multiset<std::size_t>{0, 9});
}
