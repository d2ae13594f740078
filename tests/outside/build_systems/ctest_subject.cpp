// The test program whose entries ctest_test.py checks.
#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include "../support/journal.hpp"

using namespace std::chrono_literals;

namespace {

// Writes to the journal when it starts and ends, so that the journal shows which lock holders overlapped.
void hold(const std::string& what) {
  note("+" + what);
  std::this_thread::sleep_for(30ms);
  note("-" + what);
}

// Ends the process with exit code 0, in the way that the variable END names, without letting Argosy run any code.
void end_process_if_asked() {
  const std::string way = variable("END");
  if (way.empty()) return;
  const std::string_view output("some output, a NUL \0 and no line feed", 37);
  std::fwrite(output.data(), 1, output.size(), stderr);
  if (way == "_exit") _exit(0);
  if (way == "_Exit") std::_Exit(0);
  if (way == "exec") execlp("true", "true", nullptr);
}

struct Matrix {
  TEST_CLASS(Matrix, .tag("db").parallel_arguments(2));
  ARGUMENT_SUPPLIER() {
    note("supplier");
    REQUIRE(variable("SUPPLIER").empty());
    return {"a", "b", "c"};
  }
  TEST(reads)(argosy::TestContext& context) {
    note(context.id() + " " + context.config().get("user.key", "") + variable("WORD") + " in " +
         std::filesystem::current_path().filename().string());
  }
  TEST(writes, .tag("slow;[odd"))() {}
};

struct Odd {
  TEST_CLASS(Odd, .name("-a, b; [c (\"d\") \\ $e ${f} $<g> # ]=] ]==]"));
  ARGUMENT_SUPPLIER() { return {"x;y", "[", "]", "\\", "a/b*", "line\nadd_test(\"${entry}\"", "é\xff", ""}; }
  TEST(t, .name("- ;]"))(const std::string& text) { note("odd " + std::to_string(std::hash<std::string>{}(text))); }
};

struct Skips {
  TEST_CLASS(Skips);
  TEST(t)() {
    end_process_if_asked();
    SKIP("absent");
  }
};

struct SkipsAndFails {
  TEST_CLASS(SkipsAndFails);
  TEST(passes)() {}
  TEST(skips, .depends_on("passes"))() { SKIP("absent"); }
  TEST(fails)() { FAIL(); }
  TEST(off, .disabled())() {}
};

struct Locks {
  TEST_CLASS(Locks, .tag("locks"));
  ARGUMENT_SUPPLIER() { return {1, 2, 3, 4, 5, 6, 7, 8}; }
  TEST(writes, .lock("d;b["))() { hold("writer"); }
  TEST(reads, .read_lock("d;b["))() { hold("reader"); }
  TEST(limited, .limit("seats", 2))() { hold("seat"); }
  TEST(alone, .isolated())() { hold("isolated"); }
};

struct Readers {
  TEST_CLASS(Readers, .read_lock("shared"));
  TEST(one)() { meet("readers", 2); }
  TEST(two)() { meet("readers", 2); }
};

}  // namespace

#ifndef NDEBUG
TEST_CASE("only in Debug") {}
#endif

int main(int argc, char** argv) {
  note("start");
  std::puts("This line must not become the name of an entry.");
  if (!variable("SLOW").empty() && times_noted("start") == 1) std::this_thread::sleep_for(10s);
  const int code = argosy::run(argc, argv);
  std::puts("This line comes after the run.");
  return code;
}
