// The test program of agreement_test.py. The argument that the variable ODD names gives other values than the rest.
#include <argosy/argosy.hpp>

#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <string>
#include <vector>

namespace {

bool is_named_by(const char* variable, const std::string& engine) {
  const char* value = std::getenv(variable);
  return value != nullptr && engine == value;
}

}  // namespace

struct Sql {
  TEST_CLASS(Sql, .reference("pg"));
  ARGUMENT_SUPPLIER() {
    return {argosy::named("lite", std::string("lite")), argosy::named("pg", std::string("pg")).tag("json"),
            argosy::named("my", std::string("my")).tag("json")};
  }

  TEST(sorts)(const std::string& engine) {
    std::vector<std::string> names(100, "\xff\n</script>");
    if (is_named_by("ODD", engine)) names.back() = "odd";
    CHECK_AGREES("order", names);
  }
  TEST(rounds, .each({argosy::named("half", 1), argosy::named("low", 2)}))(int row, const std::string& engine) {
    CHECK_AGREES("result", row == 1 && is_named_by("ODD", engine) ? 0 : row);
  }
  TEST(queries_json, .needs("json"))() { CHECK_AGREES("path", "$.a"); }
  TEST(upserts, .known_failure("lite", "bug 12"))(const std::string& engine) {
    CHECK_AGREES("rows", engine == "lite");
    CHECK(engine != "lite");
  }
  TEST(crashes)(const std::string& engine) {
    if (is_named_by("CRASH", engine)) std::abort();
    CHECK_AGREES("value", is_named_by("LATE", engine));
  }

  struct Transactions {
    NESTED_CLASS(Transactions, Sql);
    TEST(commits)(const std::string& engine) { CHECK_AGREES("rows", is_named_by("ODD", engine)); }
  };
};

struct Misuses {
  TEST_CLASS(Misuses, .reference("1"));
  ARGUMENT_SUPPLIER() { return {1}; }

  TEST(forks)() {
    const pid_t child = fork();
    if (child == 0) {
      CHECK_AGREES("value", 1);
      _exit(0);
    }
    waitpid(child, nullptr, 0);
  }
  TEST(dies, .should_die(""))() {
    CHECK_AGREES("value", 1);
    std::abort();
  }
  TEST(gives_too_much)() {
    for (int count = 0; count < 9; ++count) CHECK_AGREES("value", std::string(1'000'000, 'x'));
  }
};
