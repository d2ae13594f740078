// Nested classes, rows and needs in a program whose steps crash, get stuck or skip on request.
#include <cstdio>
#include <vector>

#include "../support/journal.hpp"

namespace {

// FAULT is "crash STEP", "hang STEP" or "skip STEP", and takes effect only for the argument "pg".
void step(const std::string& name, const argosy::ArgumentContext& context) {
  const std::string& argument = context.argument().name();
  note(name + " " + argument);
  if (argument != "pg") return;
  const std::string faults = variable("FAULT") + ";";
  if (faults.find("crash " + name + ";") != std::string::npos) write_to_nowhere();
  if (faults.find("hang " + name + ";") != std::string::npos) hang();
  if (faults.find("skip " + name + ";") != std::string::npos) SKIP("not here");
  if (faults.find("skip again " + name + ";") != std::string::npos && times_noted(name + " pg") > 1) SKIP("not again");
}

struct Sql {
  TEST_CLASS(Sql);
  ARGUMENT_SUPPLIER() {
    return {argosy::named("pg", 1).tag("server"), argosy::named("lite", 2).tag("file"), argosy::named("old", 3)};
  }
  BEFORE_ALL(argosy::ArgumentContext& context) { step("open", context); }
  AFTER_ALL(argosy::ArgumentContext& context) { step("close", context); }

  struct A {
    NESTED_CLASS(A, Sql, .needs("server | file").lock("port"));
    BEFORE_ALL(argosy::ArgumentContext& context) { step("begin", context); }
    TEST(rows, .each({1, 2}))(int row, argosy::ArgumentContext& context) { step("row" + std::to_string(row), context); }
    TEST(dies, .should_die("the end").depends_on("rows[2]").needs("file"))() {
      std::fputs("the end", stderr);
      std::abort();
    }
    AFTER_ALL(argosy::ArgumentContext& context) { step("end", context); }
  };

  struct B {
    NESTED_CLASS(B, Sql, .needs("server"));
    BEFORE_ALL(argosy::ArgumentContext& context) { step("later", context); }
    TEST(t)() {}
  };
};

struct Stops {
  TEST_CLASS(Stops);
  TEST(fails)() { FAIL("first"); }
  TEST(creates)() {}

  struct Inner {
    NESTED_CLASS(Inner, Stops);
    TEST(uses, .depends_on("creates"))() {}
  };
};

struct Unsteady {
  TEST_CLASS(Unsteady);
  TEST(t, .each({static_cast<int>(getpid())}))(int /*process*/) { note("ran another row"); }
};

TEST_CASE("spells", .each({"a", "b"})) { note("spells " + argosy::this_test().row<std::string>()); }

}  // namespace
