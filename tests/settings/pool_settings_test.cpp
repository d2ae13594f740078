#include "support/harness.hpp"

namespace {

struct ShowsItsMembers {
  ARGOSY_TEST_CLASS(ShowsItsMembers, .one_of("gpu").one_of("port"));
  ARGOSY_TEST(t)(argosy::TestContext& context) { trace(context.resource("gpu") + " " + context.resource("port")); }
};

}  // namespace

TEST_CASE("pools come from flags, from a variable or from a file, and the strongest source gives them all") {
  const Folder folder;
  const std::string file =
      "--config=" + folder.write("settings", "pool = gpu=file,other\r\nPOOL: port = 1, 2 # ports\r\n");
  CHECK(run<ShowsItsMembers>({file}).trace == Strings{"file 1"});

  variables()["ARGOSY_POOL"] = "gpu=variable; port=3,4;";
  CHECK(run<ShowsItsMembers>({file}).trace == Strings{"variable 3"});

  variables()["ARGOSY_POOL"] = "gpu=variable;port=3,4";
  CHECK(run<ShowsItsMembers>({file, "--pool=gpu=a;b", "-D", "pool=port=5"}).trace == Strings{"a;b 5"});

  CHECK_THAT(run<ShowsItsMembers>({file, "--pool=gpu=0"}).err, Contains("the pool \"port\" is not defined"));
}

TEST_CASE("the output of --print-config defines the same pools") {
  const Folder folder;
  variables()["ARGOSY_POOL"] = "gpu=a #b,c;port=3,4";
  const std::string file = folder.write("settings", run<ShowsItsMembers>({"--print-config"}).out);
  CHECK(run<ShowsItsMembers>({"--config", file}).trace == Strings{"a #b 3"});
}

TEST_CASE("a pool with no name, no member, an empty member or a member twice is refused") {
  const auto error_for = [](const Strings& words) {
    const Run result = run<ShowsItsMembers>(words);
    CHECK(result.exit_code == 2);
    return result.err;
  };
  for (const char* text : {"gpu", "0,1", "=0,1", " =0", "gpu=", "gpu= "})
    CHECK_THAT(error_for({"--pool", text}), Contains("expected a name and its members, such as gpu=0,1"));
  CHECK(error_for({"--pool=gpu=0,,1"}) == "error: --pool \"gpu=0,,1\": member 2 is empty\n");
  CHECK_THAT(error_for({"--pool=gpu=0,1,"}), Contains("member 3 is empty"));
  CHECK_THAT(error_for({"--pool=gpu=0,1, 0"}), Contains("the member \"0\" is given twice"));
  CHECK_THAT(error_for({"--pool=gpu=0", "--pool=gpu=1"}), Contains("the pool \"gpu\" already has the members \"0\""));
  CHECK(run<ShowsItsMembers>({"--pool=gpu=0", "--pool=port=0", "--pool=gpu=0"}).trace == Strings{"0 0"});
}
