// The program of workers_test.py.
#include <argosy/bind.hpp>

#include <algorithm>
#include <cstdio>
#include <iostream>
#include <random>
#include <stdexcept>
#include <vector>

#include "../support/journal.hpp"

using namespace std::chrono_literals;

namespace {

int classes_in_this_process = 0;

template <int Number>
struct Counted {
  TEST_CLASS(Counted, .tag("counted"));
  TEST(t)(argosy::TestContext& context) {
    note("class " + std::to_string(++classes_in_this_process) + " of worker " +
         std::to_string(context.worker_number()));
    if (Number < 2) meet("both run", 2);
  }
};

template struct Counted<0>;
template struct Counted<1>;
template struct Counted<2>;
template struct Counted<3>;
template struct Counted<4>;

struct Alone {
  TEST_CLASS(Alone, .own_process().tag("own"));
  TEST(t)(argosy::TestContext& context) {
    CHECK(++classes_in_this_process == 1);
    CHECK(context.worker_number() > 0);
    note("alone");
  }
  TEST(crashes)() { std::abort(); }
};

struct Ahead {
  TEST_CLASS(Ahead, .order(1).tag("own"));
  TEST(t)() {
    ++classes_in_this_process;
    REQUIRE(chdir("/") == 0);
    note("ahead");
  }
};

struct Behind {
  TEST_CLASS(Behind, .tag("own"));
  TEST(t)() { note("behind"); }
};

void hold(const std::string& what) {
  note("+" + what);
  std::this_thread::sleep_for(3ms);
  note("-" + what);
}

template <int Number>
struct Locked {
  TEST_CLASS(Locked, .tag("locked").parallel_arguments(2).parallel_tests(2));
  ARGUMENT_SUPPLIER() { return {1, 2, 3}; }
  LOCK_PROVIDER(argosy::LockRequest& request) {
    if (request.test_name() == "provided") request.lock("port");
  }
  TEST(writes, .lock("db"))() { hold("writer"); }
  TEST(reads, .read_lock("db"))() { hold("reader"); }
  TEST(limited, .limit("seats", 2))() { hold("seat"); }
  TEST(provided)() { hold("port"); }
};

template struct Locked<0>;
template struct Locked<1>;
template struct Locked<2>;

struct LockedClass {
  TEST_CLASS(LockedClass, .tag("locked").lock("db"));
  PREPARE() { note("+writer"); }
  ARGUMENT_SUPPLIER() { return {1, 2}; }
  TEST(t)() { hold("other"); }
  CONCLUDE() { note("-writer"); }
};

struct LockedInOwnProcess {
  TEST_CLASS(LockedInOwnProcess, .tag("locked").own_process());
  TEST(t, .lock("db"))() { hold("writer"); }
};

struct Isolating {
  TEST_CLASS(Isolating, .tag("locked"));
  TEST(t, .isolated())() { hold("isolated"); }
};

template <int Number>
struct Overlaps {
  TEST_CLASS(Overlaps, .tag("overlaps"));
  TEST(writes, .lock("db"))() {}
  TEST(reads, .read_lock("shared"))() { meet("readers", 2); }
};

template struct Overlaps<0>;
template struct Overlaps<1>;

struct DiesHolding {
  TEST_CLASS(DiesHolding, .order(1).tag("holding"));
  TEST(t, .lock("db"))() {
    note("held");
    await_note("wanted");
    std::abort();
  }
};

struct WantsIt {
  TEST_CLASS(WantsIt, .tag("holding"));
  BEFORE_ALL() {
    await_note("held");
    note("wanted");
  }
  TEST(t, .lock("db"))() {}
};

struct Crosswise {
  TEST_CLASS(Crosswise);
  ARGUMENT_SUPPLIER() { return {"left", "right"}; }
  LOCK_PROVIDER(argosy::LockRequest& request, const std::string& own) {
    request.lock(!request.is_test() ? own : own == "left" ? "right" : "left");
  }
  BEFORE_ALL() { meet("both hold", 2); }
  TEST(t)() {}
};

struct Opaque {
  int value;
};

template <class T>
std::vector<T> in_this_process_order(std::vector<T> values) {
  std::shuffle(values.begin(), values.end(), std::mt19937(static_cast<unsigned>(getpid())));
  return values;
}

struct Unordered {
  TEST_CLASS(Unordered);
  ARGUMENT_SUPPLIER() { return in_this_process_order<int>({0, 1, 2, 3, 4, 5, 6, 7}); }
  TEST(t)(int value) {
    note("ran " + std::to_string(value));
    if (value == 3 && !variable("CRASH").empty()) std::abort();
  }
};

struct Nameless {
  TEST_CLASS(Nameless);
  ARGUMENT_SUPPLIER() { return in_this_process_order<Opaque>({{0}, {1}, {2}, {3}, {4}, {5}, {6}, {7}}); }
  TEST(t)(const Opaque& opaque) { note("ran " + std::to_string(opaque.value)); }
};

struct Fickle {
  TEST_CLASS(Fickle);
  ARGUMENT_SUPPLIER() { return {"a", "b", std::to_string(getpid())}; }
  TEST(t)() {}
};

struct Varied {
  TEST_CLASS(Varied, .tag("varied").parallel_arguments(2));
  ARGUMENT_SUPPLIER() { return {"fine", "broken", "absent", "a/\n\xff"}; }
  BEFORE_ALL(const std::string& name) {
    REQUIRE(name != "broken");
    if (name == "absent") SKIP("not installed");
  }
  TEST(passes)(argosy::TestContext& context) { std::cout << context.config().get("user.key") << context.id(); }
  TEST(fails)() {
    std::thread(argosy::bind([] { CHECK(1 == 2); })).join();
  }
  TEST(throws)() { throw std::runtime_error("thrown"); }
  TEST(dependent, .depends_on("fails"))() {}
  TEST(flaky, .retries(1))(argosy::TestContext& context) { CHECK(context.attempt() == 2); }
  TEST(expected, .should_fail())() { FAIL(); }
  TEST(off, .disabled("why"))() {}
  CONCLUDE() { FAIL("in each process"); }
};

struct Unprepared {
  TEST_CLASS(Unprepared, .tag("varied"));
  PREPARE() { FAIL(); }
  ARGUMENT_SUPPLIER() { return {1, 2}; }
  TEST(t)() {}
};

struct Empty {
  TEST_CLASS(Empty, .tag("varied").allow_no_arguments());
  ARGUMENT_SUPPLIER() { return {}; }
  TEST(t)() {}
};

}  // namespace

TEST_CASE("a case", .tag("varied")) { CHECK(1 + 1 == 2); }
TEST_CASE("a disabled case", .tag("varied").disabled()) {}

TEST_CASE("writes bytes") {
  std::string bytes;
  for (int value = 0; value < 256; ++value) bytes += static_cast<char>(value);
  for (int times = 0; times < 1000; ++times) {
    for (const int descriptor : {1, 2}) REQUIRE(write(descriptor, bytes.data(), bytes.size()) == 256);
  }
  std::puts(R"({"event":"test_finished","id":"forged","status":"passed"})");
}

TEST_CASE("closes every descriptor") {
  for (int descriptor = 3; descriptor < 100; ++descriptor) close(descriptor);
}

TEST_CASE("runs the program itself") { CHECK(std::system(variable("NESTED").c_str()) == 0); }

int main(int argc, char** argv) {
  note("main begins");
  const bool is_worker = times_noted("main begins") > 1;
  if (is_worker && variable("WORKER") == "dies early") std::abort();
  const int code = argosy::run(argc, argv, argosy::Defaults().set("user.key", "value"));
  note("main ends");
  return is_worker && variable("WORKER") == "fails late" ? 23 : code;
}
