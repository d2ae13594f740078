// Tests --shard, the merging of shards, and Bazel's environment variables.
#include <algorithm>
#include <filesystem>
#include <set>

#include "support/harness.hpp"

namespace {

struct Sharded {
  ARGOSY_TEST_CLASS(Sharded);
  ARGOSY_ARGUMENT_SUPPLIER() { return {"a", "b", "c", "d", "e", "f"}; }
  ARGOSY_BEFORE_ALL(const std::string& name) { trace(name); }
  ARGOSY_TEST(one)() {}
  ARGOSY_TEST(two)() {}
};

struct Whole {
  ARGOSY_TEST_CLASS(Whole);
  ARGOSY_TEST(one)() {}
  ARGOSY_TEST(two)() {}
};

struct Absent {
  ARGOSY_TEST_CLASS(Absent);
  ARGOSY_PREPARE() { ARGOSY_SKIP("no device"); }
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2}; }
  ARGOSY_TEST(t)() {}
};

struct Off {
  ARGOSY_TEST_CLASS(Off, .disabled());
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2}; }
  ARGOSY_TEST(t)() {}
};

struct Fails {
  ARGOSY_TEST_CLASS(Fails);
  ARGOSY_TEST(first)() { ARGOSY_CHECK(!std::filesystem::exists(argosy::this_test().config().get("must.lack", "/"))); }
  ARGOSY_TEST(second)() {}
};

Run run_all(const Strings& words) { return run<Sharded, Whole, Absent, Off>(words); }

std::string shard(int number, int count) { return "--shard=" + std::to_string(number) + "/" + std::to_string(count); }

std::string durations(const std::map<std::string, int>& seconds) {
  std::string text =
      "{\"format\":1}\n"
      R"({"event":"run_started","program":"t","command":"t","started_at_ms":0})"
      "\n";
  for (const auto& [id, time] : seconds)
    text += R"({"event":"scope_finished","id":")" + id + R"(","start_ns":0,"thread":1,"duration_ns":)" +
            std::to_string(time) + "000000000}\n";
  return text + R"({"event":"run_finished","passed":0,"failed":0,"skipped":0,"flaky":0,"duration_ns":0})"
                "\n";
}

}  // namespace

TEST_CASE("shards with different seeds are disjoint, complete, even, and pay for no set-up twice") {
  const int count = GENERATE(1, 2, 3, 4, 20);
  Run together;
  for (int number = 1; number <= count; ++number) {
    const Run part = run_all({shard(number, count), "--seed", std::to_string(number)});
    CHECK(part.exit_code == 0);
    CHECK(std::ssize(part.trace) >= 6 / count);
    CHECK(std::ssize(part.trace) <= (6 + count - 1) / count);
    together.results.insert(together.results.end(), part.results.begin(), part.results.end());
    together.trace.insert(together.trace.end(), part.trace.begin(), part.trace.end());
  }
  CHECK(together.sorted_results() == run_all({}).sorted_results());
  CHECK(together.trace.size() == 6);
}

TEST_CASE("shards split what is selected, and an empty one passes unless all are") {
  CHECK(run_all({"Sharded/*/a", "Sharded/*/c", shard(1, 2)}).trace == Strings{"a"});
  CHECK(run_all({"Sharded/*/a", "Sharded/*/c", shard(2, 2)}).trace == Strings{"c"});
  const Run empty = run_all({"Whole", shard(2, 2)});
  CHECK(empty.exit_code == 0);
  CHECK_THAT(empty.out, Contains("0 passed, 0 failed, 0 skipped"));
  CHECK(run_all({"Sharded/*/z", shard(2, 2)}).exit_code == 3);
  CHECK(run_all({"Sharded", "--exclude", "*/*/?", shard(2, 2)}).exit_code == 3);
}

TEST_CASE("durations even out the shards") {
  const Folder folder;
  const std::string file = folder.write("d", durations({{"Sharded", 100},
                                                        {"Sharded/*/a", 1},
                                                        {"Sharded/*/b", 9},
                                                        {"Sharded/*/c", 2},
                                                        {"Sharded/*/d", 2},
                                                        {"Sharded/*/e", 1},
                                                        {"Whole", 3},
                                                        {"Gone", 50}}));
  const Run first = run<Sharded, Whole>({shard(1, 2), "--durations-from", file, "--exclude=*/*/f"});
  const Run second = run<Sharded, Whole>({shard(2, 2), "--durations-from", file, "--exclude=*/*/f"});
  CHECK(first.trace == Strings{"b"});
  CHECK(second.trace == Strings{"c", "d", "a", "e"});
  CHECK(second.by_id.contains("Whole/one"));
  CHECK(run<Sharded>({shard(1, 2), "--durations-from", file}).trace.size() +
            run<Sharded>({shard(2, 2), "--durations-from", file}).trace.size() ==
        6);
}

TEST_CASE("a merge says when a shard is missing, or has split in another way") {
  const Folder folder;
  for (int number = 1; number <= 3; ++number)
    run_all({shard(number, 3), "--report=json=" + folder / std::to_string(number)});
  const Run whole = run_all({"--merge", folder / "3", folder / "1", folder / "2", "--report=json=" + folder / "all"});
  CHECK(whole.exit_code == 0);
  CHECK(whole.sorted_results() == run_all({}).sorted_results());
  CHECK(run_all({"--merge", folder / "all"}).exit_code == 0);

  const Run lacking = run_all({"--merge", folder / "1", folder / "3"});
  CHECK(lacking.exit_code == 1);
  CHECK(lacking.failure("(run)") == "shard 2/3 of tests is missing");
  const std::string copy = folder.write("copy", folder.read("3"));
  for (const std::string& again : {folder / "3", copy}) {
    Run doubled = run_all({"--merge", folder / "1", folder / "2", folder / "3", again});
    CHECK_THAT(doubled.failure("(run)"), Contains("is given more than once"));
    std::erase(doubled.results, "failed (run)");
    CHECK(doubled.sorted_results() == whole.sorted_results());
  }

  run_all({shard(2, 3), "--durations-from", folder.write("d", durations({{"Sharded/*/f", 1}})),
           "--report=json=" + folder / "2"});
  CHECK_THAT(run_all({"--merge", folder / "1", folder / "2", folder / "3"}).failure("(run)"),
             Contains("did not split"));
}

TEST_CASE("a merge fails for shards that chose other tests, had an idle pattern, or were refused") {
  const Folder folder;
  const auto merge_after = [&](Strings first, Strings second) {
    first.insert(first.end(), {shard(1, 2), "--report=json=" + folder / "1"});
    second.insert(second.end(), {shard(2, 2), "--report=json=" + folder / "2"});
    run_all(first);
    run_all(second);
    return run_all({"--merge", folder / "1", folder / "2"});
  };
  CHECK_THAT(merge_after({"--exclude=Sharded/two"}, {}).failure("(run)"), Contains("did not split"));
  CHECK_THAT(merge_after({"--exclude=Whole/two"}, {}).failure("(run)"), Contains("did not split"));
  CHECK_THAT(merge_after({"Sharded/*/a", "Sharded/*/z"}, {"Sharded/*/a"}).failure("(run)"),
             Contains("no test matches 'Sharded/*/z'"));
  CHECK(merge_after({}, {}).exit_code == 0);
  CHECK(merge_after({"Mistyped"}, {}).exit_code == 2);
  CHECK(run_all({"Mistyped", "--durations-from", folder / "2", "--report=json=" + folder / "2"}).exit_code == 3);
  CHECK(folder.names() == Strings{"2"});
}

TEST_CASE("a bad shard is refused") {
  const Run refused =
      run_all({"--shard", GENERATE("0/2", "3/2", "1/0", "1", "a/b", "1/2/3", "/", "1/-2", "1/99999999999")});
  CHECK(refused.exit_code == 2);
  CHECK_THAT(refused.err, Contains("--shard") && Contains("I from 1 to N"));
}

TEST_CASE("Bazel's variables choose the shard, the tests and the report") {
  const Folder folder;
  variables() = {{"TEST_TOTAL_SHARDS", "2"},
                 {"TEST_SHARD_INDEX", "1"},
                 {"TEST_SHARD_STATUS_FILE", folder / "status"},
                 {"XML_OUTPUT_FILE", folder / "test.xml"},
                 {"TESTBRIDGE_TEST_ONLY", "Sharded/one"}};
  const Run under_bazel = run_all({"--report=tap"});
  CHECK(under_bazel.results == run_all({"Sharded/one", shard(2, 2)}).results);
  CHECK(folder.names() == Strings{"status", "test.xml"});
  CHECK_THAT(folder.read("test.xml"), Contains("tests=\"3\""));
}

TEST_CASE("Bazel's fail-fast, its seed, and its file for a premature exit") {
  const Folder folder;
  variables() = {{"TEST_PREMATURE_EXIT_FILE", folder / "exit"}, {"TESTBRIDGE_TEST_RUNNER_FAIL_FAST", "1"}};
  CHECK(run<Fails>({"-Dmust.lack=" + folder / "exit"}).results ==
        Strings{"failed Fails/first", "skipped Fails/second"});
  CHECK(folder.names().empty());
  variables() = {{"TEST_RANDOM_SEED", "7"}};
  CHECK_THAT(run<Whole>({"--shuffle"}).out, Contains("Seed: 7\n"));
}

TEST_CASE("a half-set or wrong pair of Bazel's variables is refused") {
  const auto [total, index, text] = GENERATE(
      table<std::string, std::string, std::string>({{"3", "", "TEST_TOTAL_SHARDS is set, but TEST_SHARD_INDEX is not"},
                                                    {"", "0", "TEST_SHARD_INDEX is set, but TEST_TOTAL_SHARDS is not"},
                                                    {"3", "3", "below it"},
                                                    {"0", "0", "at least 1"},
                                                    {"x", "0", "\"x\""},
                                                    {"3", "0", "both choose a shard"}}));
  variables() = {{"TEST_TOTAL_SHARDS", total}, {"TEST_SHARD_INDEX", index}};
  const Run refused = run_all({shard(1, 2)});
  CHECK(refused.exit_code == 2);
  CHECK_THAT(refused.err, Contains(text));
}

TEST_CASE("the exit code for skips needs every test skipped and none failed") {
  CHECK(run<Absent, Off>({"--skip-exit-code=77"}).exit_code == 77);
  CHECK(run<Absent, Whole>({"--skip-exit-code=77"}).exit_code == 0);
  CHECK(run<Absent, Fails>({"--skip-exit-code=77"}).exit_code == 1);
  CHECK(run<Absent>({"--skip-exit-code=1"}).exit_code == 2);
}
