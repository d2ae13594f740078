"""Checks that a misused macro gives a short compile error that explains it, and that correct use gives no warning."""

import re
import unittest

from support.project import CHECKOUT, COMPILER, Project, run, succeed

BASES = "struct A { TEST_BASE(A); }; struct B { TEST_BASE(B); }; "


def in_class(members):
    return f"struct T {{ TEST_CLASS(T); {members} }};"


def in_case(statements):
    return f'TEST_CASE("t") {{ {statements} }}'


# Each key is code that must not compile, and its value is text that the first error must contain.
MISUSES = {
    "struct T { TEST(t)() {} };": "belong in a class that has TEST_CLASS(Name)",
    "TEST(t)() {}": "elsewhere use TEST_CASE",
    BASES + "struct T : A { BEFORE_ALL() {} };": "needs a TEST_CLASS or TEST_BASE of its own",
    "struct Other {}; struct T { TEST_CLASS(Other); };": "take the name of the class that they are in",
    BASES + "struct T : A, B { TEST_CLASS(T); };": "list all the test bases of this class with .extends<A, B>()",
    BASES + "struct T : A, B { TEST_CLASS(T, .extends<A>()); };": "one is missing",
    BASES + "class T : A { TEST_CLASS(T); };": "inherit from them publicly",
    BASES + "struct T : A { TEST_CLASS(T, .extends<A, B>()); };": "not a public base of this one",
    "struct P {}; struct T : P { TEST_CLASS(T, .extends<P>()); };": "has no TEST_BASE or TEST_CLASS",
    in_class("TEST(t, .parallel_arguments(2))() {}"): ".parallel_arguments() is an option of TEST_CLASS",
    "struct T { TEST_CLASS(T, .should_fail()); };": ".should_fail() is an option of TEST",
    in_class("TEST(t, .timeout(5))() {}"): ".timeout takes a std::chrono duration",
    in_class("TEST(t, .time_limit(5))() {}"): ".time_limit takes a std::chrono duration",
    in_class("TEST(t, .own_process())() {}"): ".own_process() is an option of TEST_CLASS",
    in_class("TEST(t)(int&&) {}"): "a parameter cannot be T&&",
    in_class("TEST(t)(argosy::TestContext) {}"): "cannot be copied: take it as T& or const T&",
    "struct M { M(); M(M&&); }; " + in_class("ARGUMENT_SUPPLIER() { return m; } M m;"): "hand it over with std::move",
    in_case("int a = 0; CHECK(a = 1);"): "to compare, use ==",
    in_case("CHECK(std::string());"): "does not convert to bool",
    in_case("CHECK_NEAR(1.0, 2.0);"): "takes two values and a tolerance",
    in_case("CHECK_EVENTUALLY(5, true);"): "takes a std::chrono duration first",
    in_case("CHECK_THAT(1, 1);"): "this is no matcher",
    "#include <argosy/matchers.hpp>\n" + in_case("CHECK_THAT(1.0F, argosy::matchers::within_ulps(1.1, 2));"): "takes no value of this type",
    in_case('int a = 0; CHECK(a == 1, "message");'): "a check takes no message",
    in_case('CHECK_MESSAGE("the sum is wrong", 1 + 1 == 3);'): "takes the condition first",
    in_case("INFO(std::terminate);"): "no stream manipulator",
    "struct T { TEST_CLASS(T, .intercept<int>()); };": "derives publicly from argosy::Interceptor",
    "struct E {}; REGISTER_EXCEPTION(E);": "needs an argosy::Printer or an operator<<",
}

# These headers are slow to compile, so argosy.hpp must not include them.
SLOW_HEADERS = {"memory", "functional", "chrono", "atomic", "ostream", "istream", "ranges", "filesystem", "format.h", "core.h"}
STRICT_WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Wsign-conversion", "-Wold-style-cast", "-Wundef", "-Werror"]


class Misuse(Project):
    def check_syntax(self, code, *flags):
        source = self.write("misuse", {"t.cpp": f"#include <argosy/argosy.hpp>\n{code}\n"}) / "t.cpp"
        return run(*COMPILER, f"-I{self.prefix}/include", "-fsyntax-only", *flags, source)

    def test_the_first_error_explains_each_misuse(self):
        for code, words in MISUSES.items():
            with self.subTest(code):
                output = self.check_syntax(code).stdout
                errors = [line for line in output.splitlines() if "error:" in line]
                self.assertIn(words, errors[0] if errors else "it compiled", output)
                self.assertLess(len(output.splitlines()), 60, output)

    def test_a_check_gives_the_warnings_that_an_if_statement_would_give(self):
        for code, words in {"CHECK(0 < a < 5);": "write a < b && b < c", "CHECK(a, 3);": "only what follows its last comma"}.items():
            result = self.check_syntax(in_case("int a = 9; " + code))
            self.assertEqual(result.returncode, 0, result.stdout)
            self.assertIn(words, result.stdout)

    def test_a_missing_parameter_list_is_named(self):
        self.assertIn("TEST_needs_a_parameter_list", self.check_syntax(in_class("TEST(t) {}")).stdout)

    def test_another_librarys_macro_is_named(self):
        self.assertIn("define ARGOSY_NO_SHORT_MACROS", self.check_syntax("", "-DCHECK(x)=x").stdout)

    def test_no_short_macros_leaves_only_prefixed_ones(self):
        macros = self.check_syntax("", "-DARGOSY_NO_SHORT_MACROS", "-E", "-dM", "-w").stdout
        short = re.findall(r"#define (\w+)\(", (CHECKOUT / "include/argosy/detail/short_macros.hpp").read_text())
        self.assertEqual([name for name in short if f"#define {name}(" in macros], [])
        self.assertEqual([name for name in short if f"#define ARGOSY_{name}(" not in macros], [])
        self.assertNotIn("__COUNTER__", macros)

    def test_the_main_header_includes_no_slow_header(self):
        # Without this macro, libc++ adds slow headers to <string> for the sake of old programs.
        output = self.check_syntax("", "-H", "-D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES").stdout
        included = {line.rpartition("/")[2] for line in output.splitlines()}
        self.assertIn("string", included)
        self.assertEqual(included & SLOW_HEADERS, set())

    def test_every_macro_compiles_without_a_warning_and_passes(self):
        source = CHECKOUT / "tests/outside/compiling/every_macro.cpp"
        short = re.findall(r"#define (\w+)\(", (CHECKOUT / "include/argosy/detail/short_macros.hpp").read_text())
        self.assertEqual([name for name in short if not re.search(rf"\b{name}\(", source.read_text())], [])
        for level in ["-O0", "-O2"]:
            self.assertIn("10 passed, 0 failed, 2 skipped", succeed(self.compile(source, *STRICT_WARNINGS, level)))


if __name__ == "__main__":
    unittest.main()
