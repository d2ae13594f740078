"""Users' code works in each C++ standard that the compiler has, and CMake refuses a compiler that is too old."""

import re
import unittest

from docs.pages import blocks
from support.project import CHECKOUT, CMAKE, COMPILER, Project, run, succeed

WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
# Compilers and standard libraries have disagreed about each of these templates.
TEMPLATES = """
#include <argosy/product.hpp>
struct OfVectors {
  TEST_CLASS(OfVectors);
  ARGUMENT_SUPPLIER() { return argosy::product(std::vector{7, 8}, std::vector<std::string>{"a"}); }
  TEST(has_each)(const std::tuple<int, std::string>& pair) {
    CHECK_THAT(std::vector{std::get<0>(pair)}, argosy::matchers::each(argosy::matchers::at_least(7)));
  }
};
"""


def standards():
    """Returns the flag of each standard that the compiler has, with the value that __cplusplus must at least have."""
    macros = dict(re.findall(r"#define (\w+) (\d+)\n", succeed(*COMPILER, "-E", "-dM", "-x", "c++", "/dev/null")))
    has_26 = int(macros["__clang_major__"]) >= 17 if "__clang__" in macros else int(macros["__GNUC__"]) >= 14
    return {"-std=c++20": 202002, "-std=c++2b": 202100, **({"-std=c++2c": 202400} if has_26 else {})}


def manual_examples():
    """Returns the stored examples of the manual that need only Argosy and the standard library, as one text."""
    examples = blocks(CHECKOUT / "tests/outside/docs/stored/examples-0.1.0.md")
    return "\n".join(example.text for example in examples
                     if not example.file_name and not re.search(r"int main\(|<argosy/gmock\.hpp>", example.text))


class Standards(Project):
    def test_every_macro_and_the_examples_of_the_manual_pass_in_each_standard(self):
        # One source file for all examples takes a fraction of the time of a file for each.
        code = manual_examples() + (CHECKOUT / "tests/outside/compiling/every_macro.cpp").read_text() + TEMPLATES
        source = self.write("standards", {"user.cpp": code + "static_assert(__cplusplus >= STANDARD);\n"}) / "user.cpp"
        totals = set()
        for flag, standard in standards().items():
            with self.subTest(flag):
                totals.add(succeed(self.compile(source, flag, f"-DSTANDARD={standard}", *WARNINGS)).splitlines()[-1])
        self.assertEqual(len(totals), 1, totals)
        self.assertGreater(int(re.match(r"(\d+) passed, 0 failed", totals.pop())[1]), 40)


class OldCompilers(Project):
    def assert_refuses_clang_14(self, source):
        result = run(CMAKE, "-S", source, "-B", self.root / f"build of {source.name}", "-G", "Ninja",
                     f"-DCMAKE_PREFIX_PATH={self.prefix}", "-DCMAKE_CXX_COMPILER=clang++-14", "-DCMAKE_CXX_FLAGS=")
        self.assertNotEqual(result.returncode, 0)
        self.assertEqual(result.stdout.count("CMake Error"), 1, result.stdout)
        self.assertRegex(result.stdout, r"\n *Argosy needs Clang 16 or newer, but this is Clang 14[.\d]+\n")

    def test_argosys_own_build_refuses_an_old_compiler(self):
        self.assert_refuses_clang_14(CHECKOUT)

    def test_find_package_refuses_an_old_compiler(self):
        lists = "cmake_minimum_required(VERSION 3.21)\nproject(user CXX)\nfind_package(argosy REQUIRED)\n"
        self.assert_refuses_clang_14(self.write("user", {"CMakeLists.txt": lists}))

    def test_the_limits_are_gcc_11_and_clang_16(self):
        """Debian has no GCC 10, so this test gives the check the version that CMake would detect."""
        check = f'include("{CHECKOUT}/cmake/argosy-check-compiler.cmake")\nmessage("${{argosy_compiler_refusal}}")\n'
        script = self.write("limits", {"check.cmake": check}) / "check.cmake"
        for compiler, version, refusal in [
                ("GNU", "10.5.0", "Argosy needs GCC 11 or newer, but this is GCC 10.5.0."), ("GNU", "11.1.0", ""),
                ("Clang", "15.0.7", "Argosy needs Clang 16 or newer, but this is Clang 15.0.7."), ("Clang", "16.0.0", "")]:
            output = succeed(CMAKE, f"-DCMAKE_CXX_COMPILER_ID={compiler}", f"-DCMAKE_CXX_COMPILER_VERSION={version}", "-P", script)
            self.assertEqual(output.strip(), refusal)


if __name__ == "__main__":
    unittest.main()
