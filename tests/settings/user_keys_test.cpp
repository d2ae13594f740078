// Config::get_list, and the warning about a key that nothing reads.
#include "support/harness.hpp"

#include <chrono>

namespace {

template <class T>
std::vector<T> list_of(const std::string& value) {
  std::vector<T> list;
  const Run result =
      run_body([&] { list = argosy::this_test().config().get_list<T>("db.list"); }, {"-D", "db.list=" + value});
  CHECK(result.exit_code == 0);
  return list;
}

template <class T>
std::string list_error_of(const std::string& value) {
  return run_body([] { static_cast<void>(argosy::this_test().config().get_list<T>("db.list", {})); },
                  {"-D", "db.list=" + value})
      .failure("Body/test");
}

struct VersionsFromOutside {
  ARGOSY_TEST_CLASS(VersionsFromOutside, .tag("db"));
  ARGOSY_ARGUMENT_SUPPLIER(argosy::ClassContext& context) {
    return context.config().get_list<int>("db.versions", {15, 16});
  }
  ARGOSY_TEST(t)(argosy::TestContext& context) {
    ARGOSY_CHECK(!context.config().contains("db.Must_Fail"));
    ARGOSY_CHECK(context.config().get_list("db.names", {"a", "b"}) == Strings{"a", "b"});
  }
};

}  // namespace

TEST_CASE("get_list converts each element as get does") {
  using namespace std::chrono_literals;
  CHECK(list_of<int>("15, -16 ,\t17") == std::vector{15, -16, 17});
  CHECK(list_of<std::string>("a b, c=d") == Strings{"a b", "c=d"});
  CHECK(list_of<std::string>("a,a") == Strings{"a", "a"});
  CHECK(list_of<bool>("yes,0") == std::vector{true, false});
  CHECK(list_of<double>("1.5") == std::vector{1.5});
  CHECK(list_of<std::chrono::milliseconds>("250ms, 2s") == std::vector{250ms, 2000ms});
  CHECK(list_of<int>("").empty());
  CHECK(list_of<std::string>(" ").empty());
}

TEST_CASE("get_list names the element that it cannot read") {
  CHECK_THAT(list_error_of<int>("15,x"),
             Contains(R"(element 2 of the setting "db.list" is "x", but was read as a whole number)"));
  CHECK_THAT(list_error_of<unsigned short>("65536"), Contains("element 1 of") && Contains("from 0 to 65535"));
  CHECK_THAT(list_error_of<int>("15 16"), Contains(R"(is "15 16")"));
  CHECK_THAT(list_error_of<std::string>("a,,b"), Contains(R"(element 2 of the setting "db.list" is empty)"));
  CHECK_THAT(list_error_of<int>("15,"), Contains("has a comma too many"));
  CHECK_THAT(failures_of([] { static_cast<void>(argosy::this_test().config().get_list<int>("db.list")); }),
             Contains("has no value: give it with -D db.list="));
}

TEST_CASE("a supplier takes its arguments from a flag, a variable or the fallback") {
  CHECK(run<VersionsFromOutside>().results ==
        Strings{"passed VersionsFromOutside/t/15", "passed VersionsFromOutside/t/16"});
  CHECK(run<VersionsFromOutside>({"-D", "db.versions=9"}).results == Strings{"passed VersionsFromOutside/t/9"});
  variables()["ARGOSY_DB_VERSIONS"] = "7";
  CHECK(run<VersionsFromOutside>().results == Strings{"passed VersionsFromOutside/t/7"});
}

TEST_CASE("a key of -D that nothing reads draws one warning, with the nearest key that was read") {
  const Run result = run<VersionsFromOutside>({"-D", "db.version=9", "-D", "DB.version=10", "--repeat=2", "--quiet"});
  const std::string warning =
      R"(-D sets "db.version", but nothing has read that key; the nearest key that was read is "db.versions")";
  CHECK(result.exit_code == 0);
  CHECK_THAT(result.out, Contains(warning));
  CHECK(result.out.find(warning) == result.out.rfind(warning));
  CHECK_THAT(run_body([] {}, {"-D", "db.url=x"}).out, Contains("no other key was read either"));
  // The mistyped key may be the very reason why a test fails.
  CHECK_THAT(run<VersionsFromOutside>({"-D", "db.version=9", "-D", "db.must-fail=1"}).out, Contains(warning));
}

TEST_CASE("a key draws no warning if it was read in any way or spelling, or if it comes from another source") {
  const Folder folder;
  variables()["ARGOSY_DB_OTHER"] = "1";
  const Run result = run<VersionsFromOutside>({"-D", "DB.Versions=9", "-D", "db.must-fail=", "-D", "jobs=2", "--config",
                                               folder.write("settings", "db.unused = 1")});
  CHECK_THAT(result.out + result.err, Contains("1 failed") && !Contains("nothing has read"));
}

TEST_CASE("a run that leaves out any test says nothing about unread keys") {
  const Folder folder;
  run<VersionsFromOutside>({"-D", "db.must-fail=1", "--report=json=" + folder / "failed.json"});
  for (Strings words : std::vector<Strings>{{"Versions*"},
                                            {"--exclude=*/*/15"},
                                            {"--tag=db"},
                                            {"--argument-tag=!slow"},
                                            {"--shard=1/2"},
                                            {"--failed-from", folder / "failed.json"},
                                            {"--list"},
                                            {"--list-arguments"},
                                            {"--fail-fast", "-D", "db.must-fail=1"}}) {
    INFO(words.front());
    words.insert(words.end(), {"-D", "db.unused=1"});
    const Run result = run<VersionsFromOutside>(words);
    CHECK(result.exit_code <= 1);
    CHECK_THAT(result.out + result.err, !Contains("nothing has read"));
  }
}
