// The program that fault_matrix_test.py runs. The fault in the variable FAULT happens in the step in the variable STEP.
// If that step belongs to an argument or a test, it happens only for the argument "b" and the test "second".
#include <argosy/interceptor.hpp>

#include <csignal>
#include <cstdio>
#include <filesystem>
#include <stdexcept>

#include "../support/journal.hpp"

namespace {

// A hook that hangs in several workers must be reported as one failure, although the stacks differ.
[[gnu::noinline]] void hang_elsewhere() { hang(); }

void step(const std::string& name, const std::string& scope, bool is_chosen) {
  note(name + " " + scope);
  if (!is_chosen || variable("STEP") != name) return;
  const std::string fault = variable("FAULT");
  std::fputs("about to go wrong\n", stderr);
  CHECK(fault != "check");
  if (fault == "throw") throw std::runtime_error("thrown");
  if (fault == "SIGSEGV") write_to_nowhere();
  if (fault == "abort") std::abort();
  if (fault == "SIGALRM") raise(SIGALRM);
  if (fault == "SIGXCPU") raise(SIGXCPU);
  if (fault == "SIGXFSZ") raise(SIGXFSZ);
  if (fault == "exit") std::exit(0);
  if (fault == "_exit") _exit(0);
  if (fault == "hang") std::filesystem::create_directory("first to hang") ? hang() : hang_elsewhere();
  if (fault != "SIGINT" && fault != "SIGHUP" && fault != "killed") return;
  note("waiting");
  await_note("signalled");
}

struct Engine : argosy::Interceptor {
  [[nodiscard]] bool applies_to(const argosy::ClassContext& /*test_class*/) const override { return false; }
  void before(argosy::Phase& phase) override { step(std::string(name_of(phase.step())), "run", true); }
};

struct Earlier {
  TEST_CLASS(Earlier);
  TEST(passes)() { note("test Earlier"); }
};

struct Faulty {
  TEST_CLASS(Faulty);

  Faulty() { step("construct", "Faulty", true); }
  ~Faulty() noexcept(false) { step("destroy", "Faulty", true); }

  PREPARE() { step("prepare", "Faulty", true); }
  ARGUMENT_SUPPLIER() {
    step("argument_supplier", "Faulty", true);
    return {"a", "b", "c"};
  }
  LOCK_PROVIDER(argosy::LockRequest& request, const std::string& name) {
    if (!request.is_test()) step("lock_provider", name, name == "b");
  }
  BEFORE_ALL(const std::string& name) { step("before_all", name, name == "b"); }
  BEFORE_EACH(argosy::TestContext& test) { step("before_each", test.id(), test.id() == "Faulty/second/b"); }
  TEST(first)(argosy::TestContext& test) { step("test", test.id(), false); }
  TEST(second)(argosy::TestContext& test) { step("test", test.id(), test.id() == "Faulty/second/b"); }
  TEST(third)(argosy::TestContext& test) { step("test", test.id(), false); }
  AFTER_EACH(argosy::TestContext& test) { step("after_each", test.id(), test.id() == "Faulty/second/b"); }
  AFTER_ALL(const std::string& name) { step("after_all", name, name == "b"); }
  CONCLUDE() { step("conclude", "Faulty", true); }
};

struct Later {
  TEST_CLASS(Later);
  TEST(passes)() { note("test Later"); }
};

}  // namespace

REGISTER_INTERCEPTOR(Engine);
