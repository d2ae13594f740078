#include <unistd.h>

#include <cstdio>
#include <iostream>
#include <numeric>
#include <thread>

#include "support/harness.hpp"

namespace {

void write_raw(int descriptor, std::string_view text) {
  ARGOSY_REQUIRE(write(descriptor, text.data(), text.size()) == std::ssize(text));
}

struct Serial {
  ARGOSY_TEST_CLASS(Serial);
  ARGOSY_BEFORE_ALL() { std::printf("set-up"); }
  ARGOSY_TEST(first)() {
    std::cout << "cout ";
    std::printf("printf ");
    std::cout << 1 << std::flush;
    write_raw(1, " raw");
    std::cerr << "cerr ";
    write_raw(2, "raw ");
    std::clog << "clog";
  }
  ARGOSY_TEST(second)() {
    std::printf("unfinished line");
    ARGOSY_FAIL();
  }
  ARGOSY_AFTER_ALL() {
    std::cerr << "teardown";
    ARGOSY_FAIL();
  }
};

struct Overlapping {
  ARGOSY_TEST_CLASS(Overlapping, .parallel_arguments(2));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"a", "b"}; }
  ARGOSY_TEST(t)(const std::string& name) {
    signals().meet("started", 2);
    for (int turn = 0; turn < 500; ++turn) std::cout.write(name.data(), 1);
    std::jthread(argosy::bind([&] { std::cerr.write(name.data(), 1); })).join();
    std::printf("%s", name.c_str());
    signals().meet("printed", 2);
    ARGOSY_CHECK(name == "a");
  }
};

// A long series of silent tests is followed by some that print.
struct Multitude {
  ARGOSY_TEST_CLASS(Multitude);
  ARGOSY_ARGUMENT_SUPPLIER() {
    std::vector<int> numbers(12'000);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
  }
  ARGOSY_TEST(t)(int number) {
    if (number < 11'000 || number % 7 > 2) return;
    const std::string text = std::to_string(number);
    if (number % 7 == 0) std::fputs(text.c_str(), stdout);
    if (number % 7 == 1) std::fputs(text.c_str(), stderr);
    if (number % 7 == 2) std::thread([&] { std::fputs(text.c_str(), stderr); }).join();
  }
};

}  // namespace

TEST_CASE("each of very many tests keeps its own raw output") {
  const Run many = run<Multitude>({"--quiet"});
  int wrong = 0;
  for (int number = 0; number < 12'000; ++number) {
    const Result& result = many.by_id.at("Multitude/t/" + std::to_string(number));
    wrong += result.out + result.err == (number < 11'000 || number % 7 > 2 ? "" : std::to_string(number)) ? 0 : 1;
  }
  CHECK(wrong == 0);
}

TEST_CASE("where one step runs at a time, all that it prints is its own, in order") {
  const Run result = run<Serial>();
  CHECK(result.by_id.at("Serial/first").out == "cout printf 1 raw");
  CHECK(result.by_id.at("Serial/first").err == "cerr raw clog");
  CHECK(result.by_id.at("Serial/second").out == "unfinished line");
  CHECK(result.by_id.at("Serial/(after_all)").err == "teardown");
  CHECK(result.kept == std::map<std::string, std::string>{{"Serial/(before_all)", "set-up"}});
  CHECK_THAT(result.out, Contains("  stdout:\n    unfinished line\n") && Contains("  stderr:\n    teardown\n") &&
                             !Contains("printf"));
  CHECK_THAT(run<Serial>({"--verbose"}).out, Contains("cout printf 1 raw") && Contains("set-up"));
}

TEST_CASE("overlapping tests each keep their own streams, and what cannot be attributed stays with the run") {
  const Run result = run<Overlapping>();
  for (const char name : {'a', 'b'}) {
    CHECK(result.by_id.at(std::string("Overlapping/t/") + name).out == std::string(500, name));
    CHECK(result.by_id.at(std::string("Overlapping/t/") + name).err == std::string(1, name));
  }
  CHECK_THAT(result.kept.at("(run)"), Catch::Matches("ab|ba"));
  CHECK_THAT(result.out, Contains("Output that belongs to no single test:"));
}

TEST_CASE("long output keeps its start and its end") {
  const std::string out = run_body([] {
                            std::cout << "start" << std::flush;
                            const std::string piece(1000, '.');
                            for (int turn = 0; turn < 10'000; ++turn) write_raw(1, piece);
                            std::cout << "end";
                          })
                              .by_id.at("Body/test")
                              .out;
  CHECK(out == "start" + std::string(32'763, '.') + "\n[9934472 bytes left out]\n" + std::string(32'765, '.') + "end");
}

TEST_CASE("binary output stays text, and a child process's is captured") {
  CHECK(run_body([] { write_raw(1, std::string_view("\xff\0é", 4)); }).by_id.at("Body/test").out ==
        std::string("\\xff\0é", 7));
  CHECK(run_body([] { ARGOSY_CHECK(std::system("echo child") == 0); }).by_id.at("Body/test").out == "child\n");
}

TEST_CASE("a thread that holds stdout's lock while it uses std::cout deadlocks nothing") {
  const Run result = run_body([] {
    std::jthread other(argosy::bind([] {
      signals().await("locked");
      std::cout.put('a');
    }));
    flockfile(stdout);
    signals().raise("locked");
    other.join();
    std::cout.put('b');
    funlockfile(stdout);
  });
  CHECK(result.by_id.at("Body/test").out == "ab");
}

TEST_CASE("a retried test keeps the output of each attempt") {
  const auto body = [] {
    std::cout << argosy::this_test().attempt();
    ARGOSY_FAIL();
  };
  CHECK(run_body(body, {"--retries", "2"}).by_id.at("Body/test").out == "123");
}
