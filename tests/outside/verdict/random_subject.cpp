// The program of random_verdict_test.py: three classes of four tests, and four nested classes. Their options and steps
// come from a script. The script and the journal name a scope as `A`, `A/*/argument`, `A/N.*/argument` or
// `A/test/argument`.
#include <argosy/interceptor.hpp>
#include <argosy/reporter.hpp>

#include "steps.hpp"

namespace scripted {
namespace {

std::string scope_of(const argosy::ArgumentContext& context, std::string_view test = "*") {
  return context.parent().name() + "/" + std::string(test) + "/" + context.argument().name();
}

std::string scope_of(const argosy::TestContext& context) { return scope_of(context.parent(), context.name()); }

void run_test_step(const std::string& name, argosy::TestContext& context) {
  if (context.name().ends_with(']')) note_words("has_row", scope_of(context), context.row<std::string>());
  run_step({name, scope_of(context), &context, context.attempt()});
}

/// Takes back the failures of the steps that the script names.
struct Forgiver : argosy::Interceptor {
  void after(argosy::Phase& phase) override {
    if (phase.status() != argosy::Status::failed) return;
    std::string scope = phase.class_context()->name();
    if (phase.argument_context() != nullptr) scope = scope_of(*phase.argument_context());
    if (const auto& nested = phase.subject().nested_class; !nested.empty())
      scope = scope_of(*phase.argument_context(), std::string(nested) + ".*");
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
  if (words[0] == "one_of") target.one_of(words.at(1));
}

template <class Options>
void add_common_option(Options& options, const Words& words) {
  add_lock(options, words);
  if (words[0] == "isolated") options.isolated();
  if (words[0] == "tag") options.tag(words.at(1));
  if (words[0] == "needs") options.needs(words.at(1));
  if (words[0] == "disabled") options.disabled();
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
    if (words[0] == "one_of_per_argument") options.one_of(words.at(1), argosy::per_argument);
    if (words[0] == "one_of_per_test") options.one_of(words.at(1), argosy::per_test);
    if (words[0] == "reference") options.reference(words.at(1));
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
    if (words[0] == "each") options.each(Words(words.begin() + 1, words.end()));
    if (words[0] == "known_failure") options.known_failure(words.at(1), words.at(2));
    if (words[0] == "should_fail") options.should_fail();
    if (words[0] == "should_die") options.should_die("");
  }
  return options;
}

argosy::Arguments supply(argosy::ClassContext& context) {
  run_step({"argument_supplier", context.name(), &context});
  std::vector<decltype(argosy::named("", 0))> arguments;
  for (const Words& words : script_lines("argument", context.name())) {
    auto argument = argosy::named(words.at(0), 0);
    for (const std::string& tag : Words(words.begin() + 1, words.end())) argument = std::move(argument).tag(tag);
    arguments.push_back(std::move(argument));
  }
  return arguments;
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

/// The hooks of a nested class. `Path` has one letter for each level of nesting.
template <char... Path>
struct NestedHooks {
  TEST_BASE(NestedHooks);

  static std::string prefix() { return ((std::string(1, Path) + ".") + ...); }

  BEFORE_ALL(argosy::ArgumentContext& context) {
    run_step({"before_all", scope_of(context, prefix() + "*"), &context});
  }
  BEFORE_EACH(argosy::TestContext& context) { run_test_step(prefix() + "before_each", context); }
  AFTER_EACH(argosy::TestContext& context) { run_test_step(prefix() + "after_each", context); }
  AFTER_ALL(argosy::ArgumentContext& context) { run_step({"after_all", scope_of(context, prefix() + "*"), &context}); }
};

template <char Name>
struct NestedSteps : NestedHooks<'N'> {
  TEST_BASE(NestedSteps);

  TEST(u0, .tag("all") << TestScript{Name, "N.u0"})(argosy::TestContext& context) { run_test_step("test", context); }
  TEST(u1, .tag("all") << TestScript{Name, "N.u1"})(argosy::TestContext& context) { run_test_step("test", context); }
};

struct NInA : NestedSteps<'A'> {
  NESTED_CLASS(NInA, A, .name("N") << ClassScript{"A/N"});

  struct M : NestedHooks<'N', 'M'> {
    NESTED_CLASS(M, NInA, .name("M") << ClassScript{"A/N.M"});

    TEST(v0, .tag("all") << TestScript{'A', "N.M.v0"})(argosy::TestContext& context) { run_test_step("test", context); }
  };
};

struct P : NestedHooks<'P'> {
  NESTED_CLASS(P, A, .name("P") << ClassScript{"A/P"});

  TEST(w0, .tag("all") << TestScript{'A', "P.w0"})(argosy::TestContext& context) { run_test_step("test", context); }
};

struct NInC : NestedSteps<'C'> {
  NESTED_CLASS(NInC, C, .name("N") << ClassScript{"C/N"});
};

}  // namespace
}  // namespace scripted

REGISTER_REPORTER("scripted", scripted::ScriptedReporter);

int main(int argc, char** argv) {
  scripted::note_words("process", getppid());
  return argosy::run(argc, argv);
}
