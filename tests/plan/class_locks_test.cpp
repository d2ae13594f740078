// How the locks of a class affect its own tests, and which classes follow --test-parallelism.
#include <sstream>
#include <thread>

#include "support/harness.hpp"

namespace {

// Stays inside the section for long enough that a test which is wrongly allowed to overlap will do so.
void stay_inside(const std::string& section) {
  signals().enter(section);
  std::this_thread::sleep_for(std::chrono::milliseconds(20));
  signals().leave(section);
}

void read_value() {
  ARGOSY_CHECK(signals().inside("writing") == 0);
  stay_inside("reading");
  ARGOSY_CHECK(signals().inside("writing") == 0);
}

void write_value() {
  ARGOSY_CHECK(signals().inside("reading") == 0);
  stay_inside("writing");
  ARGOSY_CHECK(signals().inside("reading") == 0);
}

struct OneWriter {
  ARGOSY_TEST_BASE(OneWriter, .parallel_tests(3));
  ARGOSY_TEST(writes, .lock("value"))() { write_value(); }
  ARGOSY_TEST(reads)() {
    signals().meet("readers", 2);
    read_value();
  }
  ARGOSY_TEST(reads_too)() {
    signals().meet("readers", 2);
    read_value();
  }
};

struct ReadLocked : OneWriter {
  ARGOSY_TEST_CLASS(ReadLocked, .read_lock("value"));
};

struct Locked : OneWriter {
  ARGOSY_TEST_CLASS(Locked, .lock("value"));
};

struct Limited : OneWriter {
  ARGOSY_TEST_CLASS(Limited, .limit("value", 1));
};

struct LockedPerArgument : OneWriter {
  ARGOSY_TEST_CLASS(LockedPerArgument, .read_lock("value", argosy::per_argument));
};

struct WriterInOneArgument {
  ARGOSY_TEST_CLASS(WriterInOneArgument, .read_lock("value").parallel_arguments(3));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3}; }
  ARGOSY_LOCK_PROVIDER(argosy::LockRequest& request, int number) {
    if (request.is_test() && number == 1) request.lock("value");
  }
  ARGOSY_TEST(t)(int number) { number == 1 ? write_value() : read_value(); }
};

struct ReadsInHooks {
  ARGOSY_TEST_CLASS(ReadsInHooks, .read_lock("value").parallel_arguments(2));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2}; }
  ARGOSY_BEFORE_ALL() { read_value(); }
  ARGOSY_TEST(writes, .lock("value"))() { write_value(); }
  ARGOSY_AFTER_ALL() { read_value(); }
};

struct OneBoardEach {
  ARGOSY_TEST_CLASS(OneBoardEach, .lock("left").lock("right").parallel_arguments(2));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"left", "right"}; }
  ARGOSY_LOCK_PROVIDER(argosy::LockRequest& request, const std::string& board) { request.lock(board); }
  ARGOSY_TEST(t)() { write_value(); }
};

struct UnrelatedWriter {
  ARGOSY_TEST_CLASS(UnrelatedWriter, .read_lock("value").parallel_tests(2));
  ARGOSY_TEST(writes, .lock("another value"))() { signals().meet("both", 2); }
  ARGOSY_TEST(reads)() { signals().meet("both", 2); }
};

// Each test waits until this many have arrived.
int expected_together = 1;

struct TwoTests {
  ARGOSY_TEST_BASE(TwoTests);
  ARGOSY_BEFORE_EACH() {
    signals().enter("running");
    signals().meet("together", expected_together);
    stay_inside("set-up");
  }
  ARGOSY_TEST(x)() {}
  ARGOSY_TEST(y)() {}
  ARGOSY_AFTER_EACH() { signals().leave("running"); }
};

#define CLASS_WITH(Name, options)     \
  struct Name : TwoTests {            \
    ARGOSY_TEST_CLASS(Name, options); \
    int member = 0;                   \
  }

CLASS_WITH(Exclusive, .lock("value"));
CLASS_WITH(ExclusivePerArgument, .lock("value", argosy::per_argument));
CLASS_WITH(ExclusivePerTest, .lock("value", argosy::per_test));
CLASS_WITH(Isolated, .isolated());
CLASS_WITH(Reader, .read_lock("value"));
CLASS_WITH(ExclusiveButParallel, .lock("value").parallel_tests(2));
CLASS_WITH(IsolatedButParallel, .isolated().parallel_tests(2));
CLASS_WITH(ObjectPerArgument, .instance(argosy::per_argument));
CLASS_WITH(ObjectPerTest, .instance(argosy::per_test));
CLASS_WITH(SameThread, .same_thread());

struct NoData : TwoTests {
  ARGOSY_TEST_CLASS(NoData);
};

struct OnlyVirtualFunctions : TwoTests {
  ARGOSY_TEST_CLASS(OnlyVirtualFunctions);
  virtual ~OnlyVirtualFunctions() = default;
};

struct Chain {
  ARGOSY_TEST_CLASS(Chain);
  ARGOSY_TEST(first)() { ++member; }
  ARGOSY_TEST(second, .depends_on("first"))() { ++member; }
  int member = 0;
};

template <class Class>
int most_tests_together(int expected) {
  expected_together = expected;
  REQUIRE(run<Class>({"--test-parallelism=2"}).exit_code == 0);
  return signals().most("running");
}

template <class... Classes>
Strings warnings_of(const Strings& words) {
  expected_together = 1;
  const Run result = run<Classes...>(words);
  REQUIRE(result.exit_code == 0);
  std::istringstream output(result.out + result.err);
  Strings warnings;
  for (std::string line; std::getline(output, line);) {
    if (line.find("--test-parallelism runs") != std::string::npos) warnings.push_back(line);
  }
  return warnings;
}

}  // namespace

TEMPLATE_TEST_CASE("a test that writes a name of its class excludes its siblings, which still overlap each other", "",
                   ReadLocked, Locked, Limited, LockedPerArgument) {
  CHECK_THAT(run<TestType>().out, Contains("3 passed, 0 failed"));
}

TEST_CASE("a writer that a provider names excludes the tests of the other arguments") {
  CHECK_THAT(run<WriterInOneArgument>().out, Contains("3 passed, 0 failed"));
}

TEST_CASE("a writer excludes the set-up and the teardown of the other arguments") {
  CHECK_THAT(run<ReadsInHooks>().out, Contains("2 passed, 0 failed"));
}

TEST_CASE("arguments that write different names of their class take turns and form no cycle") {
  CHECK_THAT(run<OneBoardEach>().out, Contains("2 passed, 0 failed"));
  CHECK(signals().most("writing") == 1);
}

TEST_CASE("a test that writes a name which its class does not hold overlaps its siblings") {
  CHECK_THAT(run<UnrelatedWriter>().out, Contains("2 passed, 0 failed"));
}

TEST_CASE("--test-parallelism does not apply to a class that has an exclusive lock or is isolated") {
  CHECK(most_tests_together<Exclusive>(1) == 1);
  CHECK(most_tests_together<ExclusivePerArgument>(1) == 1);
  CHECK(most_tests_together<Isolated>(1) == 1);
  CHECK(most_tests_together<Reader>(2) == 2);
}

TEST_CASE("a class that declares .parallel_tests keeps it, whatever its locks are") {
  CHECK(most_tests_together<ExclusiveButParallel>(2) == 2);
  CHECK(most_tests_together<IsolatedButParallel>(2) == 2);
}

TEST_CASE("one warning names each class whose object is shared only because of --test-parallelism") {
  const Strings warnings = warnings_of<Reader, ObjectPerArgument, NoData>({"--test-parallelism=2", "--repeat=2"});
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], Contains(" in ObjectPerArgument, Reader. ") && Contains(".instance(argosy::per_test)") &&
                              Contains(".same_thread()"));
}

TEST_CASE("there is no warning if the tests share no data, cannot overlap, or overlap by declaration") {
  CHECK(warnings_of<NoData, OnlyVirtualFunctions, ObjectPerTest, SameThread, Exclusive, ExclusivePerTest, Isolated,
                    ExclusiveButParallel, Chain>({"--test-parallelism=2"}) == Strings{});
  CHECK(warnings_of<Reader>({}) == Strings{});
  CHECK(warnings_of<Reader>({"--test-parallelism=2", "--jobs=1"}) == Strings{});
  CHECK(warnings_of<Reader>({"--test-parallelism=2", "Reader/x"}) == Strings{});
}
