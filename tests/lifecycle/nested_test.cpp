#include <argosy/interceptor.hpp>
#include <argosy/locks.hpp>

#include <chrono>
#include <thread>

#include "support/harness.hpp"
#include "text/strings.hpp"

namespace {
namespace nesting {

using argosy::ArgumentContext;
using argosy::TestContext;
using argosy::detail::join;

struct Traced {
  explicit Traced(std::string text) : name(std::move(text)) { trace("+" + name); }
  Traced(const Traced&) = delete;
  Traced& operator=(const Traced&) = delete;
  ~Traced() { trace("-" + name); }

  std::string name;
};

struct Db {
  int version;
};

struct Sql {
  ARGOSY_TEST_CLASS(Sql, .tag("db"));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2}; }
  ARGOSY_BEFORE_ALL(int version, ArgumentContext& context) {
    trace("open");
    context.map().emplace<Db>(version);
    context.map().put("owner", "outer");
  }
  ARGOSY_BEFORE_EACH() { trace("("); }
  ARGOSY_AFTER_EACH() { trace(")"); }
  ARGOSY_AFTER_ALL(ArgumentContext& context) {
    trace("close");
    ARGOSY_CHECK(context.map().get<std::string>("owner") == "outer");
    ARGOSY_CHECK_FALSE(context.map().contains<Traced>());
  }

  struct Inside {
    ARGOSY_NESTED_CLASS(Inside, Sql, .order(1));
    ARGOSY_TEST(reads)(Sql& outer, ArgumentContext& context) {
      trace("reads");
      ARGOSY_CHECK(outer.mark == 7);
      ARGOSY_CHECK(context.map().get<std::string>("owner") == "outer");
    }
  };

  ARGOSY_TEST(own)() { trace("own"); }

  int mark = 7;
};

struct Transactions {
  ARGOSY_NESTED_CLASS(Transactions, Sql, .tag("slow"));
  ARGOSY_BEFORE_ALL(const Db& db, int version, ArgumentContext& context) {
    ARGOSY_CHECK(db.version == version);
    ARGOSY_CHECK(&context.map().get<Db>() == &db);
    context.map().emplace<Traced>("transaction");
    context.map().put("owner", "inner");
  }
  ARGOSY_BEFORE_EACH() { trace("["); }
  ARGOSY_AFTER_EACH() { trace("]"); }
  ARGOSY_AFTER_ALL(Traced& /*transaction*/) { trace("end"); }
  ARGOSY_TEST(commits)(TestContext& context) {
    trace("commits");
    ARGOSY_CHECK(context.tags() == Strings{"db", "slow"});
    ARGOSY_CHECK(context.parent().map().get<std::string>("owner") == "inner");
  }

  int depth = 1;
};

struct Savepoints {
  ARGOSY_NESTED_CLASS(Savepoints, Transactions);
  ARGOSY_TEST(nests,
              .depends_on("commits").depends_on("own"))(Sql& sql, Transactions& outer, Traced& open, Db& /*db*/) {
    trace("nests");
    ARGOSY_CHECK(sql.mark + outer.depth == 8);
    ARGOSY_CHECK(open.name == "transaction");
  }
};

// The name of the step that fails or skips.
std::string fault;

void step(const std::string& name) {
  trace(name);
  ARGOSY_REQUIRE(fault != name);
  if (fault == "skip " + name) ARGOSY_SKIP("not today");
}

struct Faulty {
  ARGOSY_TEST_CLASS(Faulty);
  ARGOSY_BEFORE_EACH() { step("outer_before_each"); }
  ARGOSY_AFTER_EACH() { step("outer_after_each"); }
  ARGOSY_AFTER_ALL() { step("outer_after_all"); }

  struct A {
    ARGOSY_NESTED_CLASS(A, Faulty, .stop_on_failure());
    A() { step("construct"); }
    ARGOSY_BEFORE_ALL() { step("before_all"); }
    ARGOSY_BEFORE_EACH() { step("before_each"); }
    ARGOSY_TEST(t)() { step("t"); }
    ARGOSY_AFTER_EACH() { step("after_each"); }
    ARGOSY_AFTER_ALL() { step("after_all"); }

    struct Deep {
      ARGOSY_NESTED_CLASS(Deep, A);
      ARGOSY_TEST(t)() {}
    };
  };

  struct B {
    ARGOSY_NESTED_CLASS(B, Faulty);
    ARGOSY_TEST(t)() {}
  };
};

struct Marks : argosy::Interceptor {
  void before(argosy::Phase& phase) override { trace(std::string(name_of(phase.step()))); }
};

struct Inherits {
  ARGOSY_TEST_CLASS(Inherits, .retries(1));

  struct Middle {
    ARGOSY_NESTED_CLASS(Middle, Inherits, .time_limit(std::chrono::milliseconds(1)).retries(0));

    struct Inner {
      ARGOSY_NESTED_CLASS(Inner, Middle);
      ARGOSY_TEST(waits)(TestContext& context) {
        while (!context.should_stop()) std::this_thread::yield();
      }
    };
  };

  struct Retried {
    ARGOSY_NESTED_CLASS(Retried, Inherits);
    ARGOSY_TEST(second_time)(TestContext& context) { ARGOSY_CHECK(context.attempt() == 2); }
  };

  struct Off {
    ARGOSY_NESTED_CLASS(Off, Inherits, .disabled("later"));
    ARGOSY_BEFORE_ALL() { trace("set up"); }
    ARGOSY_TEST(t)() {}
  };

  struct Watched {
    ARGOSY_NESTED_CLASS(Watched, Inherits, .intercept<Marks>().name("Seen"));
    ARGOSY_TEST(t)() {}
  };
};

struct FreshOuter : Traced {
  ARGOSY_TEST_CLASS(FreshOuter, .instance(argosy::per_test));
  FreshOuter() : Traced("outer") {}
  ARGOSY_BEFORE_EACH() { ++uses; }

  struct Fresh : Traced {
    ARGOSY_NESTED_CLASS(Fresh, FreshOuter, .instance(argosy::per_test));
    Fresh() : Traced("inner") {}
    ARGOSY_TEST(a)(FreshOuter& outer) { ARGOSY_CHECK(outer.uses == 1); }
    ARGOSY_TEST(b)(FreshOuter& outer) { ARGOSY_CHECK(outer.uses == 1); }
  };

  int uses = 0;
};

struct Padding {
  int unused = -1;
};

struct Contract {
  ARGOSY_TEST_BASE(Contract);
  int answer = 0;

  struct Part {
    ARGOSY_NESTED_CLASS(Part, Contract);
    ARGOSY_TEST(asks)(const Contract& outer) { trace(std::to_string(outer.answer)); }
  };
};

template <int Answer>
struct Fulfils : Padding, Contract {
  ARGOSY_TEST_CLASS(Fulfils);
  Fulfils() { answer = Answer; }
};
template struct Fulfils<1>;
template struct Fulfils<2>;

struct Locked {
  ARGOSY_TEST_CLASS(Locked, .parallel_arguments(3).lock("whole"));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3}; }
  ARGOSY_BEFORE_ALL() { signals().meet("all are open", 3); }

  struct Turns {
    ARGOSY_NESTED_CLASS(Turns, Locked, .lock("port").parallel_tests(2));
    ARGOSY_BEFORE_ALL() { signals().enter("port"); }
    ARGOSY_TEST(a)(int number) { signals().meet("pair " + std::to_string(number), 2); }
    ARGOSY_TEST(b)(int number) { signals().meet("pair " + std::to_string(number), 2); }
    ARGOSY_TEST(c, .lock("port").depends_on("a"))() {}
    ARGOSY_AFTER_ALL() { signals().leave("port"); }
  };
};

struct Seated {
  ARGOSY_TEST_CLASS(Seated, .parallel_arguments(3).limit("seat", 3, argosy::per_argument));
  ARGOSY_ARGUMENT_SUPPLIER() { return {1, 2, 3}; }

  struct Again {
    ARGOSY_NESTED_CLASS(Again, Seated, .limit("seat", 3));
    ARGOSY_TEST(t, .limit("seat", 3))() { signals().meet("all are seated", 3); }
  };
};

struct Provided {
  ARGOSY_TEST_CLASS(Provided);
  ARGOSY_LOCK_PROVIDER(argosy::LockRequest& request) {
    if (request.is_test()) trace(std::string(request.test_name()) + " " + std::to_string(mark));
    if (request.is_test()) request.lock("file");
  }

  struct Inner {
    ARGOSY_NESTED_CLASS(Inner, Provided, .lock("file"));
    ARGOSY_TEST(t)() {}
  };

  int mark = 5;
};

struct Plain {};

struct Wrong {
  ARGOSY_TEST_CLASS(Wrong);
  ARGOSY_TEST(Twice)() {}
  ARGOSY_TEST(inwards, .depends_on("Supplies.t"))() {}

  struct Supplies {
    ARGOSY_NESTED_CLASS(Supplies, Wrong, .own_process());
    ARGOSY_ARGUMENT_SUPPLIER() { return {1}; }
    ARGOSY_PREPARE() {}
    ARGOSY_TEST(t)() {}
  };

  struct Twice {
    ARGOSY_NESTED_CLASS(Twice, Wrong);
    ARGOSY_TEST(t)() {}
  };

  struct Empty {
    ARGOSY_NESTED_CLASS(Empty, Wrong);
  };
};

struct Circle {
  ARGOSY_TEST_CLASS(Circle);
  ARGOSY_TEST(t)() {}
};

struct InItself : Circle {
  ARGOSY_NESTED_CLASS(InItself, Circle);
};

struct Orphan {
  ARGOSY_NESTED_CLASS(Orphan, Plain);
  ARGOSY_TEST(t)() {}
};

template <class T>
struct Generic {
  ARGOSY_TEST_BASE(Generic);

  struct Used {
    ARGOSY_NESTED_CLASS(Used, Generic);
    ARGOSY_TEST(t)() {}
  };
  static_assert(sizeof(Used) > 0);  // NOLINT(bugprone-sizeof-expression): it instantiates the class

  struct Unused {
    ARGOSY_NESTED_CLASS(Unused, Generic);
    ARGOSY_TEST(t)() {}
  };

  struct Spelled {
    ARGOSY_NESTED_CLASS(Spelled, nesting::Generic<T>);
    ARGOSY_TEST(t)() {}
  };
};

struct Concrete : Generic<int> {
  ARGOSY_TEST_CLASS(Concrete);
};

Run run_faulty(std::string name) {
  fault = std::move(name);
  return run<Faulty>();
}

TEST_CASE("a nested class runs for each argument, inside the hooks of its outer classes") {
  const Run result = run<Sql>();
  CHECK(result.exit_code == 0);
  const std::string once = "open ( own ) ( reads ) +transaction ( [ commits ] ) ( [ nests ] ) end -transaction close";
  CHECK(join(result.trace, " ") == once + " " + once);
  CHECK(Strings(result.results.begin(), result.results.begin() + 4) ==
        Strings{"passed Sql/own/1", "passed Sql/Inside.reads/1", "passed Sql/Transactions.commits/1",
                "passed Sql/Transactions.Savepoints.nests/1"});
}

TEST_CASE("the name of a nested class selects it, and so do its tags and the ids of its hooks") {
  const std::string both = "Sql/own\nSql/Transactions.commits\nSql/Transactions.Savepoints.nests\n";
  CHECK(run<Sql>({"--list", "Sql/Transactions"}).out == both);
  CHECK(run<Sql>({"--list", "Sql/Transactions.(before_all)"}).out == both);
  CHECK(run<Sql>({"--list", "--tag=slow"}).out == both);
  CHECK(run<Sql>({"--list", "--exclude=Sql/Transactions"}).out == "Sql/own\nSql/Inside.reads\n");
  CHECK_THAT(run<Sql>({"Sql/commits"}).err, Contains("the nearest id is 'Sql/Transactions.commits'"));
  CHECK_THAT(run<Sql>({"Savepoints"}).err, Contains("the nearest id is 'Sql/Transactions.Savepoints'"));
  CHECK(join(run<Sql>({"Sql/Inside/2"}).trace, " ") == "open ( reads ) close");
}

TEST_CASE("a shuffle keeps the tests of a nested class together") {
  for (int seed = 0; seed < 20; ++seed) {
    const Run result = run<Sql>({"--seed=" + std::to_string(seed), "--test-parallelism=2"});
    CHECK(result.exit_code == 0);
    CHECK(std::ranges::count(result.trace, "+transaction") == 2);
  }
}

TEST_CASE("a failed set-up of a nested class blocks only its own tests, and its teardown runs") {
  const Run result = run_faulty("before_all");
  CHECK(result.results ==
        Strings{"failed Faulty/A.(before_all)", "skipped Faulty/A.t", "skipped Faulty/A.Deep.t", "passed Faulty/B.t"});
  CHECK(result.by_id.at("Faulty/A.Deep.t").skip_reason == "Faulty/A.(before_all) failed");
  CHECK(join(result.trace, " ") == "construct before_all after_all outer_before_each outer_after_each outer_after_all");
  CHECK(run_faulty("construct").results.front() == "failed Faulty/A.(construct)");
  CHECK(run_faulty("after_all").results.at(2) == "failed Faulty/A.(after_all)");
  const Run skipped = run_faulty("skip before_all");
  CHECK(skipped.exit_code == 0);
  CHECK(skipped.results == Strings{"skipped Faulty/A.t", "skipped Faulty/A.Deep.t", "passed Faulty/B.t"});
}

TEST_CASE("an inner AFTER_EACH runs only if its BEFORE_EACH has begun, and the outer one always runs") {
  CHECK_THAT(join(run_faulty("outer_before_each").trace, " "),
             Catch::StartsWith("construct before_all outer_before_each outer_after_each after_all"));
  CHECK_THAT(
      join(run_faulty("before_each").trace, " "),
      Catch::StartsWith("construct before_all outer_before_each before_each after_each outer_after_each after_all"));
}

TEST_CASE("stop_on_failure on a nested class stops only that class") {
  CHECK(run_faulty("t").results == Strings{"failed Faulty/A.t", "skipped Faulty/A.Deep.t", "passed Faulty/B.t"});
}

TEST_CASE("a nested class inherits time limits and retries, and can have options of its own") {
  const Run result = run<Inherits>({"--timeout-grace=1000s", "--exclude=Inherits/Middle"});
  CHECK(result.results ==
        Strings{"skipped Inherits/Off.t", "flaky Inherits/Retried.second_time", "passed Inherits/Seen.t"});
  CHECK(result.by_id.at("Inherits/Off.t").skip_reason == "disabled: later");
  CHECK(join(result.trace, " ") == "construct before_all before_each test after_each after_all destroy");
  // With so short a limit, a constructor may be the first step to pass it.
  const Run limited = run<Inherits>({"--timeout-grace=1000s", "Inherits/Middle"});
  CHECK(limited.exit_code == 1);
  CHECK_THAT(limited.out, Contains("timed out after 1 ms"));
}

TEST_CASE("each test gets a new object of every class around it that asks for one") {
  const Run result = run<FreshOuter>();
  CHECK(result.exit_code == 0);
  CHECK(join(result.trace, " ") == "+outer +outer +inner -inner -outer +outer +inner -inner -outer -outer");
}

TEST_CASE("a class inherits the nested classes of its bases") {
  const Run result = run<Fulfils<1>, Fulfils<2>>();
  CHECK(result.results == Strings{"passed Fulfils<1>/Part.asks", "passed Fulfils<2>/Part.asks"});
  CHECK(result.trace == Strings{"1", "2"});
  CHECK_THAT((run<Contract, Sql>().out), Contains("which is part of no test class, so its tests never run"));
}

TEST_CASE("a nested class holds its own locks, and does not take those of its outer class again") {
  const Run result = run<Locked>();
  CHECK(result.exit_code == 0);
  CHECK(result.results.size() == 9);
  CHECK(signals().most("port") == 1);
  CHECK(run<Seated>().exit_code == 0);
  const Run provided = run<Provided>();
  CHECK(provided.results == Strings{"passed Provided/Inner.t"});
  CHECK(provided.trace == Strings{"Inner.t 5"});
}

TEST_CASE("a nested class in a template cannot be left out by the compiler unnoticed") {
  CHECK(run<Concrete>({}, {"Used"}).results == Strings{"passed Concrete/Used.t"});
  CHECK_THAT(run<Concrete>({}, {"Used", "Unused"}).err,
             Contains("Unused is never instantiated in") && Contains("1 definition error"));
  CHECK_THAT(run<Concrete>({}, {"Spelled"}).err, Contains("Spelled is never instantiated in"));
}

TEST_CASE("what a nested class cannot have is a definition error") {
  const Run result = run<Wrong, Circle, Orphan>();
  CHECK(result.exit_code == 2);
  for (const char* error :
       {"the nested class Supplies cannot have an ARGUMENT_SUPPLIER", "Supplies cannot have a PREPARE",
        "Supplies cannot have .own_process()", "duplicate id Wrong/Twice", "Wrong/Empty has no test",
        "a test can depend only on tests of its own class and of the classes around it",
        "InItself derives from a class that it is nested in", "Plain, which has no TEST_CLASS"})
    CHECK_THAT(result.err, Contains(error));
}

}  // namespace nesting
}  // namespace
