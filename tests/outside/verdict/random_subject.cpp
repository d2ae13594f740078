// The program of random_verdict_test.py: three classes of four tests, whose options and steps come from a script.
// The script and the journal name a scope as `A`, `A/*/argument` or `A/test/argument`.
#include <argosy/interceptor.hpp>
#include <argosy/reporter.hpp>

#include "steps.hpp"

namespace scripted {
namespace {

std::string scope_of(const argosy::ArgumentContext& context, std::string_view test = "*") {
  return context.parent().name() + "/" + std::string(test) + "/" + context.argument().name();
}

std::string scope_of(const argosy::TestContext& context) { return scope_of(context.parent(), context.name()); }

void run_test_step(const char* name, argosy::TestContext& context) {
  run_step({name, scope_of(context), &context, context.attempt()});
}

/// Takes back the failures of the steps that the script names.
struct Forgiver : argosy::Interceptor {
  void after(argosy::Phase& phase) override {
    if (phase.status() != argosy::Status::failed) return;
    std::string scope = phase.class_context()->name();
    if (phase.argument_context() != nullptr) scope = scope_of(*phase.argument_context());
    if (phase.test_context() != nullptr) scope = scope_of(*phase.test_context());
    const std::string step(name_of(phase.step()));
    if (script_lines("forgive_" + step, scope).empty()) return;
    note_words("forgives", step, scope);
    phase.forgive();
  }
};

/// Makes each result, and the end of the run, a step of the script.
struct ScriptedReporter : argosy::Reporter {
  void on_event(const argosy::Event& event) override {
    if (event.as<argosy::TestFinished>() != nullptr) report(std::to_string(++results));
    if (event.as<argosy::RunFinished>() != nullptr) report("end");
  }

  static void report(const std::string& moment) {
    if (!script_lines("reporter", moment).empty()) run_step({"reporter", moment});
  }

  int results = 0;
};

/// `target` is a class's options, a test's options or a provider's request.
template <class Target>
void add_lock(Target& target, const Words& words) {
  if (words[0] == "lock") target.lock(words.at(1));
  if (words[0] == "read_lock") target.read_lock(words.at(1));
  if (words[0] == "limit") target.limit(words.at(1), 2);
}

template <class Options>
void add_common_option(Options& options, const Words& words) {
  add_lock(options, words);
  if (words[0] == "isolated") options.isolated();
  if (words[0] == "tag") options.tag(words.at(1));
  if (words[0] == "retries") options.retries(std::stoi(words.at(1)));
  if (words[0] == "timeout") options.timeout(time_limit());
}

/// `<< ClassScript{name}` at the end of a chain of options adds the options that the script gives the class.
struct ClassScript {
  std::string name;
};

template <class Options>
Options& operator<<(Options& options, const ClassScript& script) {
  for (const Words& words : script_lines("option", script.name)) {
    add_common_option(options, words);
    if (words[0] == "parallel_arguments") options.parallel_arguments(std::stoi(words.at(1)));
    if (words[0] == "parallel_tests") options.parallel_tests(std::stoi(words.at(1)));
    if (words[0] == "own_process") options.own_process();
    if (words[0] == "stop_on_failure") options.stop_on_failure();
    if (words[0] == "intercept") options.template intercept<Forgiver>();
  }
  return options;
}

/// The same for a test.
struct TestScript {
  char class_name;
  std::string name;
};

template <class Options>
Options& operator<<(Options& options, const TestScript& script) {
  for (const Words& words : script_lines("option", script.class_name + ("/" + script.name))) {
    add_common_option(options, words);
    if (words[0] == "depends_on") options.depends_on(words.at(1));
    if (words[0] == "disabled") options.disabled();
    if (words[0] == "should_fail") options.should_fail();
    if (words[0] == "should_die") options.should_die("");
  }
  return options;
}

argosy::Arguments supply(argosy::ClassContext& context) {
  run_step({"argument_supplier", context.name(), &context});
  return script_lines("arguments", context.name()).at(0);
}

template <char Name>
struct Steps {
  TEST_BASE(Steps);

  PREPARE(argosy::ClassContext& context) { run_step({"prepare", context.name(), &context}); }
  BEFORE_ALL(argosy::ArgumentContext& context) { run_step({"before_all", scope_of(context), &context}); }
  BEFORE_EACH(argosy::TestContext& context) { run_test_step("before_each", context); }
  TEST(t0, .tag("all") << TestScript{Name, "t0"})(argosy::TestContext& context) { run_test_step("test", context); }
  TEST(t1, .tag("all") << TestScript{Name, "t1"})(argosy::TestContext& context) { run_test_step("test", context); }
  TEST(t2, .tag("all") << TestScript{Name, "t2"})(argosy::TestContext& context) { run_test_step("test", context); }
  TEST(t3, .tag("all") << TestScript{Name, "t3"})(argosy::TestContext& context) { run_test_step("test", context); }
  AFTER_EACH(argosy::TestContext& context) { run_test_step("after_each", context); }
  AFTER_ALL(argosy::ArgumentContext& context) { run_step({"after_all", scope_of(context), &context}); }
  CONCLUDE(argosy::ClassContext& context) { run_step({"conclude", context.name(), &context}); }
};

struct A : Steps<'A'> {
  TEST_CLASS(A, .name("A") << ClassScript{"A"});

  ARGUMENT_SUPPLIER(argosy::ClassContext& context) { return supply(context); }

  LOCK_PROVIDER(argosy::LockRequest& request, argosy::ClassContext& context) {
    const std::string test(request.is_test() ? request.test_name() : "*");
    const std::string scope = "A/" + test + "/" + request.argument().name();
    run_step({"lock_provider", scope, &context});
    for (const Words& words : script_lines("provide", scope)) add_lock(request, words);
  }
};

struct B : Steps<'B'> {
  TEST_CLASS(B, .name("B") << ClassScript{"B"});

  ARGUMENT_SUPPLIER(argosy::ClassContext& context) { return supply(context); }
};

struct C : Steps<'C'> {
  TEST_CLASS(C, .name("C") << ClassScript{"C"});
};

}  // namespace
}  // namespace scripted

REGISTER_REPORTER("scripted", scripted::ScriptedReporter);

int main(int argc, char** argv) {
  scripted::note_words("process", getppid());
  return argosy::run(argc, argv);
}
