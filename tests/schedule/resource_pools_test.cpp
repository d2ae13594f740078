// The pools of .one_of(), through the whole engine. tests/outside/matrix has the cases that need other processes.
#include "support/harness.hpp"

#include <algorithm>

using argosy::per_argument;
using argosy::per_test;

namespace {

// Stays in the member's section until `users` scopes have one. Two scopes in one section fail.
void use_member(const argosy::Context& context, int users = 1) {
  const std::string& member = context.resource("gpu");
  ARGOSY_CHECK(signals().enter(member) == 1);
  trace(member);
  signals().meet("have a member", users);
  signals().leave(member);
}

Strings distinct(Strings texts) {
  std::ranges::sort(texts);
  texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
  return texts;
}

struct MemberForEachArgument {
  ARGOSY_TEST_CLASS(MemberForEachArgument, .parallel_arguments(4).one_of("gpu", per_argument));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3, 4, 5, 6}; }
  ARGOSY_BEFORE_ALL(argosy::ArgumentContext& context) { context.map().put("member", context.resource("gpu")); }
  ARGOSY_TEST(t)(argosy::TestContext& context) {
    ARGOSY_CHECK(context.resource("gpu") == context.parent().map().get<std::string>("member"));
    use_member(context, 2);
  }
  ARGOSY_AFTER_ALL(argosy::ArgumentContext& context) {
    ARGOSY_CHECK(context.resource("gpu") == context.map().get<std::string>("member"));
  }
};

struct MemberForTheClass {
  ARGOSY_TEST_CLASS(MemberForTheClass, .parallel_arguments(2).parallel_tests(2).one_of("gpu").concurrent());
  ARGOSY_PREPARE(argosy::ClassContext& context) { trace(context.resource("gpu")); }
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2}; }
  ARGOSY_TEST(a, .one_of("gpu"))(argosy::TestContext& context) { use_member(context); }
  ARGOSY_TEST(b, .one_of("gpu"))(argosy::TestContext& context) { use_member(context); }
  ARGOSY_CONCLUDE() { signals().meet("both classes", 2); }
};

struct TakesTheOtherMember {
  ARGOSY_TEST_CLASS(TakesTheOtherMember, .concurrent());
  ARGOSY_TEST(t, .one_of("gpu"))(argosy::TestContext& context) {
    signals().meet("both classes", 2);
    trace(context.resource("gpu"));
  }
};

struct ReservesMembers {
  ARGOSY_TEST_CLASS(ReservesMembers, .lock("other").parallel_tests(3).one_of("gpu", per_test));
  ARGOSY_TEST(a)(argosy::TestContext& context) { use_member(context, 2); }
  ARGOSY_TEST(b)(argosy::TestContext& context) { use_member(context, 2); }
  ARGOSY_TEST(c)(argosy::TestContext& context) { use_member(context, 2); }
};

struct TwoPools {
  ARGOSY_TEST_CLASS(TwoPools, .one_of("port"));
  ARGOSY_TEST(both, .one_of("gpu").retries(1))(argosy::TestContext& context) {
    trace(context.resource("gpu") + " " + context.resource("port"));
    ARGOSY_CHECK(context.attempt() == 2);
  }
  ARGOSY_TEST(undeclared)(argosy::TestContext& context) { trace(context.resource("gpu")); }
  ARGOSY_TEST(mistyped)(argosy::TestContext& context) { trace(context.resource("ports")); }
  ARGOSY_TEST(from_outside, .one_of("gpu"))(argosy::ArgumentContext& context) { trace(context.resource("gpu")); }
};

struct ProvidedMembers {
  ARGOSY_TEST_CLASS(ProvidedMembers, .parallel_arguments(3));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3}; }
  ARGOSY_LOCK_PROVIDER(argosy::LockRequest& request, int number) {
    if (request.is_test() || number == 1) request.one_of("gpu");
  }
  ARGOSY_TEST(t)(argosy::TestContext& context) { use_member(context, 2); }
};

struct ProvidesALimitOnAPool {
  ARGOSY_TEST_CLASS(ProvidesALimitOnAPool);
  ARGOSY_LOCK_PROVIDER(argosy::LockRequest& request) {
    if (request.is_test()) request.limit("gpu", 2);
  }
  ARGOSY_TEST(t)() {}
};

struct LimitsTheName {
  ARGOSY_TEST_CLASS(LimitsTheName);
  ARGOSY_TEST(t, .limit("gpu", 2))() {}
};

struct SomeTestsNeedAPool {
  ARGOSY_TEST_CLASS(SomeTestsNeedAPool);
  ARGOSY_PREPARE() { trace("prepare"); }
  ARGOSY_TEST(needs_it, .one_of("gpu"))() {}
  ARGOSY_TEST(follows, .depends_on("needs_it"))() {}
  ARGOSY_TEST(disabled, .one_of("gpu").disabled())() {}
  ARGOSY_TEST(plain)() {}
};

struct SuppliesFromItsMember {
  ARGOSY_TEST_CLASS(SuppliesFromItsMember, .one_of("gpu"));
  ARGOSY_ARGUMENT_SUPPLIER(argosy::ClassContext& context) { return {argosy::named(context.resource("gpu"), 1)}; }
  ARGOSY_TEST(t)() {}
};

struct SerialOnItsMember {
  ARGOSY_TEST_CLASS(SerialOnItsMember, .one_of("gpu"));
  ARGOSY_TEST(t)(argosy::ClassContext& context) { ARGOSY_CHECK(context.test_parallelism() == 1); }
};

}  // namespace

TEST_CASE("arguments use all members of a pool, and each keeps its own from BEFORE_ALL to AFTER_ALL") {
  const Run result = run<MemberForEachArgument>({"--pool", "gpu=0,1", "--repeat=2"});
  CHECK(result.exit_code == 0);
  CHECK(result.trace.size() == 12);
  CHECK(distinct(result.trace) == Strings{"0", "1"});
}

TEST_CASE("tests take turns on the member of their class, and leave the other members free") {
  const Run result = run<MemberForTheClass, TakesTheOtherMember>({"--pool=gpu=0,1"});
  CHECK(result.exit_code == 0);
  REQUIRE(result.trace.size() == 6);
  CHECK(distinct({result.trace.begin(), result.trace.end() - 1}).size() == 1);
  CHECK(result.trace.back() != result.trace.front());
}

TEST_CASE("the tests of a class that holds another lock get different members") {
  const Run result = run<ReservesMembers>({"--pool=gpu=0,1"});
  CHECK(result.exit_code == 0);
  CHECK(distinct(result.trace) == Strings{"0", "1"});
}

TEST_CASE("a context knows the members of its own scope and of the scopes around it, and no others") {
  const Run result = run<TwoPools>({"--pool= gpu = cuda:0 , cuda:1", "--pool=port=a=1"});
  CHECK(result.trace == Strings(2, "cuda:0 a=1"));
  CHECK_THAT(
      result.failure("TwoPools/undeclared"),
      Contains(R"(neither this scope nor one around it holds a member of the pool "gpu": declare .one_of("gpu"))"));
  CHECK_THAT(result.failure("TwoPools/mistyped"), Contains(R"(the pool "ports" (there is "port"))"));
  CHECK_THAT(result.failure("TwoPools/from_outside"), Contains("neither this scope nor one around it"));
}

TEST_CASE("the command that reruns a failure repeats the pools") {
  CHECK_THAT(run<TwoPools>({"--pool", "gpu=0,1", "--pool=port=80"}).out,
             Contains("--pool=gpu=0,1") && Contains("--pool=port=80"));
}

TEST_CASE("a lock provider can ask for a member of a pool that is defined") {
  const Run defined = run<ProvidedMembers>({"--pool=gpu=0,1"});
  CHECK(defined.exit_code == 0);
  CHECK(distinct(defined.trace) == Strings{"0", "1"});

  const Run undefined = run<ProvidedMembers>();
  CHECK(undefined.exit_code == 1);
  CHECK_THAT(undefined.failure("ProvidedMembers/t/2"), Contains("give its members with --pool gpu=A,B"));
}

TEST_CASE("an undefined pool is an error only if a selected test needs it, and then nothing runs") {
  for (const Strings& words :
       {Strings{}, Strings{"*/follows"}, Strings{"*/disabled", "--run-disabled"}, Strings{"--forks=1"}}) {
    const Run result = run<SomeTestsNeedAPool>(words);
    CHECK(result.exit_code == 2);
    CHECK(result.trace.empty());
    CHECK(result.err ==
          "error: SomeTestsNeedAPool needs a pool, but the pool \"gpu\" is not defined: give its members with --pool "
          "gpu=A,B\n");
  }
  CHECK(run<SomeTestsNeedAPool>({"*/plain", "*/disabled"}).exit_code == 0);
  CHECK_THAT(run<MemberForEachArgument>({"--pool=gpus=0"}).err, Contains(R"(is not defined (there is "gpus"))"));
  CHECK_THAT(run<TwoPools>().err, Contains("--pool gpu=A,B") && Contains("--pool port=A,B"));
}

TEST_CASE("a listing needs no pool, unless a hook of the class asks for its member") {
  CHECK(run<MemberForEachArgument, TwoPools>({"--list"}).exit_code == 0);
  CHECK(run<MemberForEachArgument, TwoPools>({"--list-arguments"}).exit_code == 0);
  const Run asking = run<SuppliesFromItsMember>({"--list-arguments"});
  CHECK(asking.exit_code == 1);
  CHECK_THAT(asking.err, Contains("give its members with --pool gpu=A,B"));
  CHECK(run<SuppliesFromItsMember>({"--list-arguments", "--pool=gpu=x"}).out == "SuppliesFromItsMember/t/x\n");
}

TEST_CASE("the name of a pool cannot have a limit") {
  const Run declared = run<LimitsTheName, SerialOnItsMember>({"--list"});
  CHECK(declared.exit_code == 2);
  CHECK_THAT(declared.err, Contains("\"gpu\" has a .limit() here, but is a pool for .one_of() at "));

  const Run by_flag = run<LimitsTheName>({"--pool=gpu=0"});
  CHECK(by_flag.exit_code == 2);
  CHECK_THAT(by_flag.err, Contains("LimitsTheName has a .limit() on \"gpu\", which --pool defines as a pool"));

  CHECK_THAT(run<ProvidesALimitOnAPool>({"--pool=gpu=0"}).failure("ProvidesALimitOnAPool/t"),
             Contains("\"gpu\" is asked for as a limit, but --pool defines it as a pool"));
}

TEST_CASE("--test-parallelism does not put several tests on the member of their class") {
  CHECK(run<SerialOnItsMember>({"--pool=gpu=0,1", "--test-parallelism=4"}).exit_code == 0);
}

TEST_CASE("a CTest entry locks the whole pool") {
  const Folder folder;
  CHECK(run<MemberForEachArgument>({"--list-for-ctest=class=" + folder / "entries"}).exit_code == 0);
  CHECK_THAT(folder.read("entries"), Contains("RESOURCE_LOCK [=[gpu;gpu#reader1;") && !Contains("#limit"));
}
