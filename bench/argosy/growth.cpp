// A suite of any size, for the benchmarks that compare a size with ten times that size. Compiling thousands of tests
// would take minutes, so main() registers them at run time instead.
#include <argosy/argosy.hpp>
#include <argosy/run.hpp>

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <numeric>
#include <string>
#include <vector>

#include "../work.hpp"
#include "registry/declaration.hpp"

namespace {

using argosy::detail::Declaration;
using argosy::detail::LockKind;

std::vector<int> numbers(int count) {
  std::vector<int> values(static_cast<std::size_t>(std::max(1, count)));
  std::iota(values.begin(), values.end(), 0);
  return values;
}

struct Grows {
  TEST_CLASS(Grows);
  ARGUMENT_SUPPLIER() { return numbers(std::max(size_of("arguments"), size_of("patterns"))); }
  TEST(t)() {}
};

struct HasRows {
  TEST_CLASS(HasRows, .tag("special"));
  TEST(t, .each(numbers(size_of("rows"))))(int /*row*/) {}
  TEST(after, .depends_on("t"))() {}
};

struct DeclaresOneLock {
  TEST_CLASS(DeclaresOneLock, .parallel_arguments(4).lock("shared", argosy::per_argument).tag("special"));
  ARGUMENT_SUPPLIER() { return numbers(size_of("declared-lock")); }
  TEST(t)() {}
};

struct ProvidesLocks {
  TEST_CLASS(ProvidesLocks, .parallel_arguments(4).tag("special"));
  ARGUMENT_SUPPLIER() {
    return numbers(
        std::max({size_of("provided-lock"), size_of("provided-locks"), size_of("provided-locks-and-limit")}));
  }
  LOCK_PROVIDER(argosy::LockRequest& request, int number) const {
    if (request.is_test()) {
      if (has_limit) request.lock("shared by the tests");
      return;
    }
    request.lock(has_one_lock ? "shared" : std::to_string(number));
    if (has_limit) request.limit("licences", 2);
  }
  TEST(t)() {}

  bool has_one_lock = size_of("provided-lock") > 0;
  bool has_limit = size_of("provided-locks-and-limit") > 0;
};

struct Crashes {
  TEST_CLASS(Crashes, .tag("special"));
  ARGUMENT_SUPPLIER() { return numbers(std::max(size_of("ten-crashes"), size_of("crashes"))); }
  TEST(t)(int number) const {
    if (number % interval == 0) std::_Exit(3);
  }

  int interval = size_of("ten-crashes") > 0 ? std::max(1, size_of("ten-crashes") / 10) : 100;
};

// The declaration of Grows::t, and the number of copies that copy_test() has made of it.
Declaration original_test;
int copies = 0;

void copy_test(Declaration& copy) {
  copy = original_test;
  copy.identifier += std::to_string(copies);
  copy.where.line += ++copies;
}

void add_locks(Declaration& test_case) {
  const auto add = [&](LockKind kind, const std::string& name, int limit = 0) {
    argosy::detail::add_lock(test_case, kind, name, limit, argosy::per_class);
  };
  if (size_of("one-lock") > 0) add(LockKind::exclusive, "shared");
  if (size_of("locks") > 0 || size_of("locks-and-limit") > 0) add(LockKind::exclusive, test_case.identifier);
  if (size_of("locks-and-limit") > 0) add(LockKind::limit, "one licence", 1);
  if (size_of("isolated") > 0) add(LockKind::isolated, "");
}

// Registers what a TEST_CASE with an empty body would register.
struct GeneratedCase {
  explicit GeneratedCase(int number) : name("case " + std::to_string(number)) {}

  std::string name;
  argosy::detail::TestCaseInfo info{
      .name = name.c_str(), .file = __FILE__, .line = __LINE__, .body = [] {}, .add_options = &add_locks};
  argosy::detail::Registration registration{info};
};

}  // namespace

TEST_CASE("defers", .tag("special")) {
  for (int left = size_of("deferred"); left > 0; --left) argosy::this_test().defer([left] { CHECK(left < 0); });
}

int main(int argc, char** argv) {
  for (const Declaration& declaration : argosy::detail::collect_declarations()) {
    if (declaration.identifier == "t" && *declaration.owner == typeid(Grows)) original_test = declaration;
  }
  std::deque<argosy::detail::Registration> tests;
  for (int left = size_of("tests"); left > 0; --left) tests.emplace_back(&copy_test);
  std::deque<GeneratedCase> cases;
  const int classes = std::max(
      {size_of("classes"), size_of("one-lock"), size_of("locks"), size_of("locks-and-limit"), size_of("isolated")});
  for (int number = 0; number < classes; ++number) cases.emplace_back(number);

  // This many patterns would not fit on a command line.
  std::vector<std::string> patterns;
  patterns.reserve(static_cast<std::size_t>(size_of("patterns")));
  std::vector<const char*> words(argv, argv + argc);
  for (int number = 0; number < size_of("patterns"); ++number)
    words.push_back(patterns.emplace_back("Grows/t/" + std::to_string(number)).c_str());
  return argosy::run(static_cast<int>(words.size()), words.data());
}
