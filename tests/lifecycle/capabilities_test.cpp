#include <memory>

#include "support/harness.hpp"

namespace {
namespace capabilities {

using argosy::named;

struct Engines {
  ARGOSY_TEST_CLASS(Engines, .needs("!retired"));
  ARGOSY_ARGUMENT_SUPPLIER() {
    std::vector<argosy::Named<int>> engines{named("pg", 1).tag("json").tag("server"), named("lite", 2),
                                            named("old", 3)};
    engines.back().tag("json").tag("retired");
    return engines;
  }
  ARGOSY_BEFORE_ALL(argosy::ArgumentContext& context) { trace(context.argument().name()); }
  ARGOSY_TEST(opens)() {}
  ARGOSY_TEST(parses, .needs("json"))() {}
  ARGOSY_TEST(indexes, .depends_on("parses"))() {}

  struct Remote {
    ARGOSY_NESTED_CLASS(Remote, Engines, .needs("server"));
    ARGOSY_BEFORE_ALL() { trace("connect"); }
    ARGOSY_TEST(pings)() {}
  };
};

struct Postponed {
  ARGOSY_TEST_CLASS(Postponed);
  ARGOSY_BEFORE_ALL() { trace("set up"); }
  ARGOSY_TEST(creates, .disabled())() {}
  ARGOSY_TEST(uses, .depends_on("creates"))() {}
};

struct NoArguments {
  ARGOSY_TEST_CLASS(NoArguments);
  ARGOSY_TEST(t)() {}
};

struct Mistyped {
  ARGOSY_TEST_CLASS(Mistyped, .reference("pq"));
  ARGOSY_ARGUMENT_SUPPLIER() { return {named("pg", 1).tag("json"), named("lite", 2)}; }
  ARGOSY_TEST(right, .needs("json").known_failure("l*", "bug"))() {}
  ARGOSY_TEST(wrong, .needs("jsno").known_failure("light*", "bug"))() {}
};

struct BadNeed {
  ARGOSY_TEST_CLASS(BadNeed);
  ARGOSY_TEST(t, .needs("a &"))() {}
};

struct BadTag {
  ARGOSY_TEST_CLASS(BadTag);
  ARGOSY_ARGUMENT_SUPPLIER() { return {named("a", 1).tag("two words")}; }
  ARGOSY_TEST(t)() {}
};

TEST_CASE("a test is skipped for an argument that lacks what it needs") {
  const Run result = run<Engines>();
  CHECK(result.exit_code == 0);
  CHECK(result.results.size() == 12);
  CHECK(result.trace == Strings{"pg", "connect", "lite"});
  CHECK(result.by_id.at("Engines/Remote.pings/pg").status == "passed");
  CHECK(result.by_id.at("Engines/parses/lite").skip_reason == "needs json");
  CHECK(result.by_id.at("Engines/indexes/lite").skip_reason == "depends on Engines/parses/lite, which was skipped");
  CHECK(result.by_id.at("Engines/Remote.pings/lite").skip_reason == "needs server");
  CHECK(result.by_id.at("Engines/Remote.pings/old").skip_reason == "needs !retired");
}

TEST_CASE("an argument is not set up if its only tests depend on one that is skipped") {
  const Run result = run<Engines>({"Engines/indexes"});
  CHECK(result.trace == Strings{"pg"});
  CHECK(run<Postponed>().trace.empty());
  CHECK(result.by_id.at("Engines/indexes/lite").skip_reason == "depends on Engines/parses/lite, which was skipped");
}

TEST_CASE("--argument-tag selects arguments, and a class without a supplier has no tags") {
  const auto opened = [](const std::string& expression) {
    return run<Engines, NoArguments>({"*/opens", "*/t", "--argument-tag", expression}).sorted_results();
  };
  CHECK(opened("json & !retired") == Strings{"passed Engines/opens/pg"});
  CHECK(opened("!json") == Strings{"passed Engines/opens/lite", "passed NoArguments/t"});
  const Run mistyped = run<Engines>({"--argument-tag=jsno"});
  CHECK(mistyped.exit_code == 3);
  CHECK_THAT(mistyped.out, Contains("has the tag \"jsno\"; the nearest is \"json\""));
  CHECK_THAT(run<Engines>({"--tag=json"}).err, Contains("for a tag of arguments, use --argument-tag"));
  CHECK(run<Engines>({"--argument-tag=a &"}).exit_code == 2);
}

TEST_CASE("an option that fits no argument draws a warning, whatever is selected") {
  for (const char* narrowing : {"Mistyped/right/pg", "--shard=1/2", "--shard=2/2", "--argument-tag=!json"}) {
    const std::string out = run<Mistyped>({narrowing}).out;
    CHECK_THAT(out, Contains("no argument of Mistyped has the tag \"jsno\" of .needs(); the nearest is \"json\""));
    CHECK_THAT(out, Contains("no argument of Mistyped fits .known_failure(\"light*\")"));
    CHECK_THAT(out, Contains("no argument of Mistyped fits .reference(\"pq\"); the nearest is \"pg\""));
    CHECK_THAT(out, !Contains("the tag \"json\"") && !Contains("(\"l*\")"));
  }
}

TEST_CASE("a tag or a need that is not valid is refused") {
  CHECK_THAT(run<BadNeed>().err, Contains(".needs(\"a &\") is not valid"));
  CHECK_THAT(run<BadTag>().failure("BadTag/(argument_supplier)"),
             Contains("an argument cannot have the tag \"two words\""));
}

TEST_CASE("a named value still splits into its name and its value") {
  auto [name, value] = named("five", std::make_unique<int>(5)).tag("odd");
  CHECK(name == "five");
  CHECK(*value == 5);
  argosy::Named<int> six{"six", 6};
  auto& [same_name, same_value] = six;
  ++same_value;
  const auto& [read_name, read_value] = six;
  CHECK(&same_name == &read_name);
  CHECK(read_value == 7);
}

}  // namespace capabilities
}  // namespace
