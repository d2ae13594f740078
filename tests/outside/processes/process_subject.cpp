// The program that process_test.py runs.
#include <argosy/argosy.hpp>

#include <pthread.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <thread>

namespace {

void maybe_fail(std::string_view moment) {
  const char* chosen = std::getenv("FAIL_AT");
  CHECK((chosen == nullptr || chosen != moment));
}

const struct AtExit {
  ~AtExit() { maybe_fail("at exit"); }
} at_exit;

// No address space has room for a stack of this size, so no thread can be started.
void forbid_threads() {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, std::size_t{1} << 60U);
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
}

struct Wide {
  TEST_CLASS(Wide, .parallel_arguments(4));
  ARGUMENT_SUPPLIER() { return {1, 2, 3, 4}; }
  TEST(t)() {}
  AFTER_ALL() { std::fputs("torn down\n", stderr); }
};

struct Quoting {
  TEST_CLASS(Quoting, .name("-q"));
  ARGUMENT_SUPPLIER() { return {"it's $HOME `x` \"y\"", "a\\b/*\n", "!; #é"}; }
  TEST(odd)() { FAIL(); }
};

}  // namespace

TEST_CASE("passes") {
  std::printf("url=%s cores=%zu\n", argosy::this_test().config().get("db.url").c_str(), argosy::usable_cores());
}

TEST_CASE("exits") {
  std::printf("famous last words");
  std::exit(0);
}

TEST_CASE("aborts") {
  std::puts("a whole line");
  std::fputs("the assertion", stderr);
  std::abort();
}

TEST_CASE("exits while a thread prints") {
  std::thread([] {
    while (true) std::puts("and on it goes");
  }).detach();
  std::exit(0);
}

TEST_CASE("keeps the buffer of cout") {
  static struct Logger {
    ~Logger() { stream << "logged at exit\n"; }
    std::ostream stream{std::cout.rdbuf()};
  } logger;
}

struct Unsynced {
  TEST_CLASS(Unsynced);
  TEST(first)() {
    std::ios::sync_with_stdio(false);
    std::cout << "from the first";
  }
  TEST(second)() { std::cout << "from the second"; }
};

struct Forks {
  TEST_CLASS(Forks);
  ARGUMENT_SUPPLIER() { return {"passes", "checks", "requires", "returns"}; }
  TEST(t)(const std::string& child) {
    if (fork() != 0) return static_cast<void>(wait(nullptr));
    CHECK(child != "checks");
    REQUIRE(child != "requires");
    if (child != "returns") _exit(0);
  }
  AFTER_ALL() { std::fputs("torn down\n", stderr); }
};

// This grows the stack in advance, because it could not grow once the memory is limited.
[[gnu::noinline]] void use_some_stack() {
  std::array<volatile char, 65536> ballast;
  for (volatile char& byte : ballast) byte = 0;
}

TEST_CASE("forks with no memory left") {
  use_some_stack();
  rlimit before{};
  getrlimit(RLIMIT_AS, &before);
  const rlimit none{0, before.rlim_max};
  setrlimit(RLIMIT_AS, &none);
  const pid_t child = fork();
  setrlimit(RLIMIT_AS, &before);
  if (child != 0) return static_cast<void>(wait(nullptr));
  CHECK(child != 0);
  _exit(0);
}

TEST_CASE("waits") {
  const std::string path = argosy::this_test().config().get("wait.for");
  CHECK_EVENTUALLY(std::chrono::minutes(5), access(path.c_str(), F_OK) == 0);
}

TEST_CASE("floods") {
  const std::string piece(std::size_t{1} << 20U, 'x');
  for (int left = argosy::this_test().config().get<int>("flood.mebibytes"); left > 0; --left) {
    REQUIRE(write(1, piece.data(), piece.size()) > 0);
  }
}

TEST_CASE("requires in a destructor") {
  const struct Strict {
    ~Strict() { REQUIRE(1 == 2); }
  } strict;
}

int main(int argc, char** argv) {
  if (std::getenv("NO_THREADS") != nullptr) forbid_threads();
  maybe_fail("before");
  const int code = argosy::run(argc, argv, argosy::Defaults().jobs(4).set("db.url", "default"));
  maybe_fail("after");
  return code;
}
