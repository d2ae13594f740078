// Tests attachments and measurements within one process, from the call to the reports.
// tests/outside/matrix/evidence_test.py has the cases that need other processes.
#include <sys/stat.h>

#include <cstdint>
#include <filesystem>
#include <limits>
#include <set>
#include <thread>

#include "scope/artifact_names.hpp"
#include "support/harness.hpp"

namespace {

using argosy::this_test;

// Returns the paths of all files below a folder, relative to it, in alphabetical order.
Strings files_below(const std::string& folder) {
  std::set<std::string> paths;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (!entry.is_directory()) paths.insert(entry.path().lexically_relative(folder).string());
  }
  return {paths.begin(), paths.end()};
}

std::string path_for(std::string_view id, std::string_view name) {
  const auto [folder, stem, extension] = argosy::detail::artifact_name(id, name);
  return folder + "/" + stem + extension;
}

struct Loading {
  ARGOSY_TEST_CLASS(Loading, .reference("old"));
  ARGOSY_ARGUMENT_SUPPLIER() { return {argosy::named("old", 8), argosy::named("new", 2), argosy::named("odd", 0)}; }
  ARGOSY_BEFORE_ALL(int speed, argosy::ArgumentContext& context) { context.record("start", speed * 1000, "us"); }

  ARGOSY_TEST(loads)(int speed, argosy::TestContext& context) {
    context.record("load", 99, "ms");
    context.record("load", speed / 3.0, "ms");
    ARGOSY_REQUIRE(speed > 0);
    context.record("rows", std::uint64_t{1048576});
  }
};

struct Retried {
  ARGOSY_TEST_CLASS(Retried);
  ARGOSY_TEST(t, .retries(1))(argosy::TestContext& context) {
    context.attach("state.txt", std::to_string(context.attempt()));
    context.record("attempt", context.attempt());
    if (context.attempt() == 1) context.record("only in the first", 1);
    ARGOSY_CHECK(context.attempt() == 2);
  }
};

struct EachScope {
  ARGOSY_TEST_CLASS(EachScope);
  ARGOSY_ARGUMENT_SUPPLIER() { return {argosy::named("a", 0)}; }
  ARGOSY_PREPARE(argosy::ClassContext& context) { context.attach("f", ""); }
  ARGOSY_BEFORE_ALL(argosy::ArgumentContext& context) { context.attach("f", ""); }
  ARGOSY_BEFORE_EACH(argosy::TestContext& context) { context.attach("set-up", ""); }
  ARGOSY_TEST(t)(argosy::TestContext& context) {
    std::thread([&] { context.attach("unbound", ""); }).join();
    context.parent().attach("between hooks", "");
  }
  ARGOSY_CONCLUDE(argosy::ClassContext& context) {
    context.attach("why.txt", "");
    ARGOSY_FAIL();
  }
};

struct ManyMeasurements {
  ARGOSY_TEST_CLASS(ManyMeasurements);
  ARGOSY_ARGUMENT_SUPPLIER() { return {argosy::named("a", 0)}; }
  ARGOSY_TEST(t)(argosy::TestContext& context) {
    for (int column = 1; column <= 13; ++column) context.record("a long heading " + std::to_string(column), column);
  }
};

}  // namespace

TEST_CASE("an attachment keeps its bytes, and a copied file is independent of the original") {
  const Folder folder;
  const std::string bytes("\0\xff\r\n", 4);
  const std::filesystem::path original = folder.write("original", std::string(200'000, 'x'));
  const Run result = run_body(
      [&] {
        this_test().attach("bytes.bin", bytes);
        this_test().attach("empty", "");
        this_test().attach_file("copy.db", original);
        std::filesystem::remove(original);
        this_test().attach_file("has no size", "/proc/version");
      },
      {"--artifacts", folder / "new/files", "--report", "json"});
  CHECK(result.exit_code == 0);
  CHECK(folder.read("new/files/Body+test/bytes.bin") == bytes);
  CHECK(folder.read("new/files/Body+test/copy.db") == std::string(200'000, 'x'));
  CHECK_THAT(folder.read("new/files/Body+test/has_no_size"), Catch::StartsWith("Linux"));
  CHECK_THAT(result.out, Contains(R"("name":"copy.db","path":"/)") && Contains(R"(/copy.db","size":200000})") &&
                             Contains(R"(/empty","size":0})"));
}

TEST_CASE("a relative folder for artifacts stays in place if a test changes the working directory") {
  const Folder folder;
  const std::filesystem::path start = std::filesystem::current_path();
  std::filesystem::current_path(folder.path);
  run_body(
      [&] {
        std::filesystem::current_path(start);
        this_test().attach("a.txt", "");
      },
      {"--artifacts", "files"});
  CHECK(files_below(folder.path) == Strings{"files/Body+test/a.txt"});
}

TEST_CASE("under Bazel, attachments go to its folder for outputs, unless the flag names another") {
  const Folder folder;
  for (const Strings& words : {Strings{}, Strings{"--artifacts", folder / "own"}}) {
    variables()["TEST_UNDECLARED_OUTPUTS_DIR"] = folder / "outputs";
    run_body([] { this_test().attach("a.txt", ""); }, words);
  }
  variables().clear();
  CHECK(files_below(folder.path) == Strings{"outputs/Body+test/a.txt", "own/Body+test/a.txt"});
}

TEST_CASE("no name and no id leads out of the folder, and different ids have different folders") {
  const auto [name, file] = GENERATE(table<std::string, std::string>({
      {"plan.txt", "plan.txt"},
      {"..", "__"},
      {".", "_"},
      {"../../up.txt", "_._.._up.txt"},
      {"/root", "_root"},
      {"C:\\a b", "C__a_b"},
      {std::string("a\0b\n\xff", 5), "a_b__"},
      {"-rf", "_rf"},
      {"x]].png", "x__.png"},
      {"größe\u202e.tar.gz", "größe_.tar.gz"},  // NOLINT(misc-misleading-bidirectional): that is what is tested
      {std::string(99, 'a') + "éé.txt", std::string(99, 'a') + ".txt"},
  }));
  CHECK(path_for("Sql/loads/pg-16", name) == "Sql+loads+pg-16/" + file);

  std::set<std::string> paths;
  const std::string long_id(500, 'a');
  const Strings ids{"..", "__", "a/b", "a+b", "a b", "a_b", "a?b", "../a", long_id + "1", long_id + "2"};
  for (const std::string& id : ids) {
    const std::string path = *paths.insert(path_for(id, "f")).first;
    CHECK_THAT(path, Catch::Matches("[a-z_][a-z0-9_+.~]{1,130}/f"));
  }
  CHECK(paths.size() == ids.size());
}

TEST_CASE("an attachment never replaces a file, and is never written through a link") {
  const Folder folder;
  const Strings words{"--artifacts", folder / "files"};
  std::filesystem::create_directories(folder / "files/Body+test");
  std::filesystem::create_symlink(folder / "outside", folder / "files/Body+test/a.txt");
  const auto attach_six = [] {
    for (int number = 2; number <= 7; ++number) this_test().attach("a.txt", std::to_string(number));
  };
  CHECK(run_body(attach_six, words).exit_code == 0);
  for (const std::string number : {"2", "3", "4", "5", "6", "7"})
    CHECK(folder.read("files/Body+test/a-" + number + ".txt") == number);
  CHECK(folder.names() == Strings{"files"});

  std::filesystem::remove_all(folder / "files/Body+test");
  std::filesystem::create_directory_symlink(folder.path, folder / "files/Body+test");
  CHECK_THAT(run_body(attach_six, words).failure("Body/test"), Contains("cannot attach \"a.txt\": cannot write"));
  CHECK(folder.names() == Strings{"files"});
}

TEST_CASE("a bad attachment or measurement fails the test in the same way with and without a folder") {
  const Folder folder;
  std::filesystem::resize_file(folder.write("large", ""), (std::uintmax_t{256} << 20U) + 1);
  REQUIRE(mkfifo((folder / "fifo").c_str(), S_IRWXU) == 0);
  const std::string too_long(1001, 'n');
  const std::vector<std::pair<std::function<void()>, std::string>> cases{
      {[] { this_test().attach("", "text"); }, "cannot attach \"\": the name is empty"},
      {[&] { this_test().attach(too_long, ""); }, "the name has 1001 bytes, and the limit is 1000"},
      {[&] { this_test().attach_file("a", folder / "large"); }, "it has 268435457 bytes, and the limit is 256 MiB"},
      {[&] { this_test().attach_file("a", folder / "missing"); }, "missing\": No such file or directory"},
      {[&] { this_test().attach_file("a", folder / "fifo"); }, "fifo\" is not a regular file"},
      {[&] { this_test().attach_file("a", folder.path); }, "is not a regular file"},
      {[&] { this_test().attach_file("a", folder / "large" + '\0'); }, "has a NUL"},
      {[] { this_test().record("", 1); }, "cannot record \"\": the name is empty"},
      {[&] { this_test().record("a", 1, too_long); }, "the unit has 1001 bytes"},
      {[] { this_test().record("a", std::numeric_limits<float>::quiet_NaN()); }, "nan is not a finite number"},
      {[] { this_test().record("a", -std::numeric_limits<double>::infinity()); }, "-inf is not a finite number"},
  };
  for (const auto& [body, cause] : cases) {
    CHECK_THAT(run_body(body).failure("Body/test"), Contains(cause));
    CHECK_THAT(run_body(body, {"--artifacts", folder / "files"}).failure("Body/test"), Contains(cause));
  }
  CHECK(std::filesystem::is_empty(folder / "files"));
}

TEST_CASE("a folder for artifacts that cannot be written is refused before any test runs") {
  const Folder folder;
  const Run result = run_body([] { trace("ran"); }, {"--artifacts", folder.write("file", "") + "/below"});
  CHECK(result.exit_code == 2);
  CHECK_THAT(result.err, Contains("below\": Not a directory"));
  CHECK(result.trace.empty());
}

TEST_CASE("an attachment belongs to the test or the hook of its context, on any thread") {
  const Folder folder;
  const Run result = run<EachScope>({"--artifacts", folder / "files", "--report", "junit=" + folder / "junit"});
  CHECK(files_below(folder / "files") == Strings{"EachScope+(after_all)+a/between_hooks", "EachScope+(before_all)+a/f",
                                                 "EachScope+(conclude)/why.txt", "EachScope+(prepare)/f",
                                                 "EachScope+t+a/set-up", "EachScope+t+a/unbound"});
  CHECK_THAT(result.out, Contains("\n  attached why.txt: /") && !Contains("attached set-up"));
  CHECK_THAT(folder.read("junit"), Contains("/why.txt]]\n</system-out>\n    </testcase>") &&
                                       Contains("(prepare)/f]]\n</system-out>\n  </testsuite>"));
  CHECK_THAT(run<EachScope>({"--artifacts", folder / "files", "--verbose"}).out,
             Contains("\n  attached set-up: /") && Contains("Attachments of EachScope/(prepare)\n  attached f: /"));
}

TEST_CASE("a retried test keeps the attachments of all attempts, and the measurements of the last") {
  const Folder folder;
  const Run result = run<Retried>({"--artifacts", folder.path, "--report", "junit=" + folder / "junit"});
  CHECK(folder.read("Retried+t/state.txt") + folder.read("Retried+t/state-2.txt") == "12");
  CHECK_THAT(result.out, Contains("/state.txt\n  attached state.txt in attempt 2: /") &&
                             Contains("\nRetried/t  attempt\n                 2\n"));
  CHECK_THAT(folder.read("junit"),
             Contains("<properties>\n      <property name=\"t: attempt\" value=\"2\"/>\n    </properties>"));
}

TEST_CASE("the name of an attachment or a measurement stays text in every report") {
  const Folder folder;
  const std::string kind = GENERATE("console", "junit", "json", "tap", "github", "trace");
  const std::string name = "<x>\x1b\xff\nok 9\n::error::##[error]";
  const auto body = [&] {
    this_test().attach(name, "");
    this_test().record(name, 1, name);
    ARGOSY_FAIL();
  };
  variables()["GITHUB_ACTIONS"] = "true";
  const std::string out = run_body(body, {"--artifacts", folder.path, "--report", kind}).out;
  variables().clear();
  CHECK_THAT(out, Contains(kind == "junit" ? "&lt;x&gt;" : "x>"));
  for (const char* piece : {"\x1b", "\xff", "\nok 9", "\n::error::#", "##["}) CHECK_THAT(out, !Contains(piece));
}

TEST_CASE("the console compares measurements across arguments, and a merge shows the same") {
  const Folder folder;
  const std::string tables = R"(
Loading/(before_all)    start (us)
  new                 2000 (0.25x)
  odd                    0 (0.00x)
  old                 8000          reference

Loading/loads       load (ms)             rows
  new          0.6667 (0.25x)  1048576 (1.00x)
  odd               0 (0.00x)        -          failed
  old           2.667          1048576          reference
)";
  CHECK_THAT(run<Loading>({"--report", "json=" + folder / "json"}).out, Contains(tables));
  CHECK_THAT(run<>({"--merge", folder / "json"}).out, Contains(tables));
  CHECK_THAT(run<>({"--merge", folder / "json", "--quiet"}).out, !Contains("load (ms)"));
  CHECK_THAT(run<>({"--merge", folder / "json", "--report", "junit"}).out,
             Contains(R"xml(<property name="loads/new: load (ms)" value="0.6666666666666666"/>)xml") &&
                 Contains(R"xml(<property name="(before_all)/old: start (us)" value="8000"/>)xml") &&
                 !Contains("\"99\""));
  CHECK_THAT(run<>({"--merge", folder / "json", "--report", "tap"}).out,
             Contains("- Loading/loads/new\n# measured load (ms): 0.6666666666666666\n# measured rows: 1048576\n"));
}

TEST_CASE("a wide table of measurements is continued below, and a cut one says so") {
  const std::string notice = "--verbose shows all";
  CHECK_THAT(run<ManyMeasurements>().out, Contains("a long heading 5\n") &&
                                              Contains("\nManyMeasurements/t  a long heading 6") &&
                                              !Contains("heading 13") && Contains(notice));
  CHECK_THAT(run<ManyMeasurements>({"--verbose"}).out, Contains("heading 13") && !Contains(notice));
}

TEST_CASE("a duration is recorded in the unit that is given") {
  const Run result = run_body(
      [] {
        argosy::this_test().record("load", std::chrono::microseconds(1500));
        argosy::this_test().record("wait", std::chrono::minutes(2), "s");
        argosy::this_test().record("size", std::chrono::minutes(2), "rows");
      },
      {"--report=json"});
  CHECK_THAT(result.out,
             Contains(R"("name":"load","value":1.5,"unit":"ms")") && Contains(R"("value":120.0,"unit":"s")"));
  CHECK_THAT(result.failure("Body/test"), Contains("a duration cannot be recorded in \"rows\""));
}
