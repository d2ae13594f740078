// These tests share resources and still run concurrently. Try them with --jobs 4 --verbose.
#include <argosy/argosy.hpp>
#include <argosy/keyed.hpp>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <mutex>
#include <string>
#include <vector>

// The two tests that only read the environment may overlap. The test that changes it overlaps neither.
struct Environment {
  TEST_CLASS(Environment, .parallel_tests(3).read_lock(argosy::resources::environment, argosy::per_test));

  TEST(has_no_mode)() { CHECK(std::getenv("SHARING_MODE") == nullptr); }
  TEST(has_no_level)() { CHECK(std::getenv("SHARING_LEVEL") == nullptr); }

  TEST(takes_a_mode, .lock(argosy::resources::environment))(argosy::TestContext& context) {
    REQUIRE(setenv("SHARING_MODE", "fast", 1) == 0);
    context.defer([] { unsetenv("SHARING_MODE"); });
    CHECK(std::getenv("SHARING_MODE") == std::string("fast"));
  }
};

// The board that an argument needs is known only at run time, so a LOCK_PROVIDER adds the lock. The two images for the
// left board run one after the other.
struct Firmware {
  TEST_CLASS(Firmware, .parallel_arguments(3));

  struct Image {
    std::string board;
    int version;
  };

  ARGUMENT_SUPPLIER() {
    return {argosy::named("left-1", Image{"left", 1}), argosy::named("left-2", Image{"left", 2}),
            argosy::named("right-1", Image{"right", 1})};
  }

  LOCK_PROVIDER(argosy::LockRequest& request, const Image& image) {
    if (!request.is_test()) request.lock("board " + image.board);
  }

  BEFORE_ALL(const Image& image) { flashed.at(image.board) = image.version; }

  TEST(reports_its_version)(const Image& image) { CHECK(flashed.at(image.board) == image.version); }

  std::map<std::string, int> flashed{{"left", 0}, {"right", 0}};
};

// A shared fixture is built once, for all tests that ask for the same type and key.
using Primes = std::vector<int>;

static Primes find_primes() {
  Primes primes;
  for (int number = 2; number < 20'000; ++number) {
    if (std::none_of(primes.begin(), primes.end(), [&](int prime) { return number % prime == 0; }))
      primes.push_back(number);
  }
  return primes;
}

TEST_CASE("the first prime is 2") { CHECK(argosy::this_test().shared<Primes>("small", find_primes).front() == 2); }

TEST_CASE("there are 2262 small primes") {
  CHECK(argosy::this_test().shared<Primes>("small", find_primes).size() == 2262);
}

// Only a few lines use the shared vector, so a keyed mutex protects them and the rest of each test runs concurrently.
struct Journal {
  TEST_CLASS(Journal, .parallel_arguments(4));

  ARGUMENT_SUPPLIER() { return {1, 2, 3, 4}; }

  TEST(appends)(int entry) {
    const std::lock_guard lock(argosy::keyed_mutex("journal"));
    entries.push_back(entry);
    CHECK(entries.back() == entry);
  }

  std::vector<int> entries;
};

// Any code may depend on the working directory, so nothing else may run while this test has changed it.
TEST_CASE("works from the root directory", .isolated()) {
  argosy::this_test().defer([before = std::filesystem::current_path()] { std::filesystem::current_path(before); });
  std::filesystem::current_path("/");
  CHECK(std::filesystem::absolute("file") == "/file");
}
