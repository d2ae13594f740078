// The test classes that pools_test.py runs. A scope writes the note "+MEMBER ID" when it begins to use a member of the
// pool "gpu", and "-MEMBER ID" when it is done.
#include "../support/journal.hpp"

namespace {

void use_member(const argosy::TestContext& context, const std::string& meeting = "", int count = 0) {
  const std::string use = context.resource("gpu") + " " + context.id();
  note("+" + use);
  count > 0 ? meet(meeting, count) : std::this_thread::sleep_for(std::chrono::milliseconds(5));
  note("-" + use);
}

struct PerClass {
  TEST_CLASS(PerClass, .one_of("gpu").parallel_tests(2).tag("mixed"));
  PREPARE(argosy::ClassContext& context) { member = context.resource("gpu"); }
  ARGUMENT_SUPPLIER() { return {1, 2}; }
  TEST(a, .one_of("gpu"))(argosy::TestContext& context) const {
    CHECK(context.resource("gpu") == member);
    use_member(context);
  }
  TEST(b, .one_of("gpu"))(argosy::TestContext& context) const { use_member(context); }
  std::string member;
};

struct PerArgument {
  TEST_CLASS(PerArgument, .one_of("gpu", argosy::per_argument).parallel_arguments(3).tag("mixed"));
  ARGUMENT_SUPPLIER() { return {1, 2, 3}; }
  TEST(t)(argosy::TestContext& context) { use_member(context); }
  TEST(with_another_lock, .lock("other"))(argosy::TestContext& context) { use_member(context); }
};

// The nested class holds a member, which the class nested in it and its tests share.
struct HasNested {
  TEST_CLASS(HasNested, .parallel_arguments(2).tag("mixed"));
  ARGUMENT_SUPPLIER() { return {1, 2}; }

  struct Holder {
    NESTED_CLASS(Holder, HasNested, .one_of("gpu"));
    BEFORE_ALL(argosy::ArgumentContext& context) { member = context.resource("gpu"); }
    std::string member;

    struct Inner {
      NESTED_CLASS(Inner, Holder, .parallel_tests(2).one_of("gpu", argosy::per_test));
      TEST(t, .each({1, 2}))(argosy::TestContext& context, const Holder& holder) {
        CHECK(context.resource("gpu") == holder.member);
        use_member(context);
      }
    };
  };
};

struct Provided {
  TEST_CLASS(Provided, .parallel_arguments(2).tag("mixed"));
  ARGUMENT_SUPPLIER() { return {1, 2}; }
  LOCK_PROVIDER(argosy::LockRequest& request) { request.one_of("gpu"); }
  TEST(t)(argosy::TestContext& context) { use_member(context); }
};

template <int>
struct OwnProcess {
  TEST_CLASS(OwnProcess, .own_process().parallel_tests(2).one_of("gpu", argosy::per_test).tag("mixed"));
  TEST(a)(argosy::TestContext& context) { use_member(context); }
  TEST(b)(argosy::TestContext& context) { use_member(context); }
};
template struct OwnProcess<1>;
template struct OwnProcess<2>;

TEST_CASE("resets all", .lock("gpu").tag("mixed")) {
  note("+all reset");
  std::this_thread::sleep_for(std::chrono::milliseconds(5));
  note("-all reset");
}

// The three tests can end only if they have three members concurrently.
TEST_CASE("meets here", .one_of("gpu").tag("meeting").disabled("it needs three members")) {
  use_member(argosy::this_test(), "three", 3);
}

struct MeetsElsewhere {
  TEST_CLASS(MeetsElsewhere, .own_process()
                                 .parallel_tests(2)
                                 .one_of("gpu", argosy::per_test)
                                 .tag("meeting")
                                 .disabled("it needs three members"));
  TEST(a)(argosy::TestContext& context) { use_member(context, "three", 3); }
  TEST(b)(argosy::TestContext& context) { use_member(context, "three", 3); }
};

// The two death tests run concurrently, so one of them has a member that a new process would not choose by itself.
struct Deaths {
  TEST_CLASS(Deaths, .parallel_arguments(2).one_of("port", argosy::per_argument));
  ARGUMENT_SUPPLIER() { return {1, 2}; }
  BEFORE_ALL(argosy::ArgumentContext& context, int number) {
    note("port of " + std::to_string(number) + " is " + context.resource("port"));
  }
  TEST(first, .one_of("gpu"))(argosy::TestContext& context) { use_member(context); }
  TEST(dies, .should_die("").depends_on("first"))(argosy::TestContext& context) {
    use_member(context, "two", 2);
    std::abort();
  }
};

struct Crashes {
  TEST_CLASS(Crashes, .one_of("port").one_of("gpu", argosy::per_argument));
  ARGUMENT_SUPPLIER() { return {1, 2}; }
  TEST(at_first, .retries(1))(argosy::TestContext& context) {
    note(context.resource("gpu") + " " + context.resource("port"));
    if (context.attempt() == 1 && !variable("CRASH").empty()) std::abort();
  }
};

TEST_CASE("reads a key") { CHECK(argosy::this_test().config().get("db.url", "") != "wrong"); }

TEST_CASE("reads a key and dies", .should_die("")) {
  if (argosy::this_test().config().get<int>("db.size", 1) > 0) std::abort();
}

}  // namespace
