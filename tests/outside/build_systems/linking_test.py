"""Builds users' projects whose tests are in static libraries, shared libraries and headers."""

import json
import unittest

from support.project import CHECKOUT, CMAKE, CTEST, Project, run, succeed

START = "cmake_minimum_required(VERSION 3.24)\nproject(user CXX)\nenable_testing()\nfind_package(argosy REQUIRED)\n"
INCLUDE = "#include <argosy/argosy.hpp>\n"
ODD_NAMES = ["a, b; c", "lone [", "]==] ${x} $<1:y> #", '-"quoted" (x)', "back\\slash\\", "a/b*", "é"]

FILES = {
    "CMakeLists.txt": START + """
        function(program name)
          add_executable(${name} ${ARGN})
          target_link_libraries(${name} PRIVATE argosy::main)
        endfunction()
        add_library(suite STATIC in_static.cpp)
        target_link_libraries(suite PRIVATE argosy::argosy)
        program(dropped empty.cpp)
        target_link_libraries(dropped PRIVATE suite)
        program(whole empty.cpp)
        target_link_libraries(whole PRIVATE suite)
        add_library(unnamed SHARED in_shared.cpp)
        target_link_libraries(unnamed PRIVATE argosy::argosy)
        target_link_options(whole PRIVATE -Wl,--as-needed)
        argosy_link_tests(whole suite unnamed)

        add_library(hidden SHARED in_shared.cpp)
        target_link_libraries(hidden PRIVATE argosy::argosy)
        program(caller caller.cpp sub/second.cpp)
        target_link_libraries(caller PRIVATE hidden)
        set_target_properties(hidden caller PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

        program(twins twin_a.cpp twin_b.cpp)
        program(odd odd.cpp)
        argosy_discover_tests(odd)
        argosy_discover_tests(twins)
    """,
    "empty.cpp": "",
    "in_static.cpp": INCLUDE + 'TEST_CASE("in a static library") {}\n',
    "common.hpp": INCLUDE + 'struct InHeader { TEST_CLASS(InHeader); TEST(t)() {} };\nTEST_CASE("case in header") {}\nstruct Value { int n; };\n',
    "in_shared.cpp": """#include "common.hpp"
        __attribute__((visibility("default"))) void helper() { REQUIRE(argosy::this_test().map().get<Value>().n == 2); }
        struct InShared { TEST_CLASS(InShared); TEST(t)(argosy::TestContext&) {} };
    """,
    "caller.cpp": """#include "common.hpp"
        TEST_CASE("calls the library") { void helper(); argosy::this_test().map().emplace<Value>(1); helper(); FAIL("went on"); }
    """,
    "sub/second.cpp": '#include "../common.hpp"\n',
    "twin_a.cpp": INCLUDE + "namespace { struct Twin { TEST_CLASS(Twin); TEST(a)() {} }; }\n",
    "twin_b.cpp": INCLUDE + "namespace { struct Twin { TEST_CLASS(Twin); TEST(b)() {} }; }\n",
    "odd.cpp": INCLUDE + "".join(f"TEST_CASE({json.dumps(name, ensure_ascii=False)}) {{}}\n" for name in ODD_NAMES)
    + "struct Red { TEST_CLASS(Red); TEST(x)() {} TEST(y)() { FAIL(); } };\n",
}


class Linking(Project):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.built = cls.build(cls.write("a project", FILES))

    def test_tests_in_libraries_are_found_when_linked_whole(self):
        self.assertIn("4 passed", succeed(self.built / "whole"))
        dropped = run(self.built / "dropped")
        self.assertEqual(dropped.returncode, 3)
        self.assertIn("linker", dropped.stdout)

    def test_headers_and_hidden_shared_libraries_give_each_test_once(self):
        self.assertEqual(succeed(self.built / "caller", "--list"), "InHeader/t\nInShared/t\ncalls the library\ncase in header\n")
        result = run(self.built / "caller", "--quiet")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stdout, r"FAIL  calls the library\n.*in_shared.cpp:2: REQUIRE.*\n    values: 1 == 2\n  rerun")
        self.assertIn("3 passed, 1 failed", result.stdout)

    def test_two_classes_with_one_name_in_anonymous_namespaces_are_an_error_that_names_both_places(self):
        result = run(self.built / "twins")
        self.assertEqual(result.returncode, 2)
        self.assertRegex(result.stdout, r"twin_b.cpp:2: error: duplicate id Twin: also defined at .*twin_a.cpp:2")

    def test_ctest_has_an_entry_for_each_class_and_a_failing_one_if_listing_fails(self):
        result = run(CTEST, "--test-dir", self.built, "--verbose")
        self.assertIn(f"2 tests failed out of {len(ODD_NAMES) + 2}", result.stdout)
        self.assertEqual(result.stdout.count(": 1 passed, 0 failed, 0 skipped"), len(ODD_NAMES))
        self.assertIn(": 1 passed, 1 failed, 0 skipped", result.stdout)
        self.assertIn("twins (discovery) (Failed)", result.stdout)
        self.assertIn("duplicate id Twin", result.stdout)

    def test_ctest_fails_for_a_program_that_is_not_built(self):
        source = self.write("unbuilt", {"t.cpp": "", "CMakeLists.txt": START + "add_executable(t t.cpp)\nargosy_discover_tests(t)\n"})
        self.assertEqual(self.configure(source).returncode, 0)
        result = run(CTEST, "--test-dir", source / "build", "--output-on-failure")
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("has not been built", result.stdout)

    def test_a_subproject_adds_only_the_libraries(self):
        lists = f'cmake_minimum_required(VERSION 3.21)\nproject(user CXX)\nadd_subdirectory("{CHECKOUT}" argosy)\n'
        source = self.write("parent", {"CMakeLists.txt": lists})
        self.assertEqual(self.configure(source).returncode, 0)
        targets = succeed(CMAKE, "--build", source / "build", "--target", "help")
        self.assertIn("argosy_main", targets)
        self.assertNotRegex(targets, "sqlite|_tests")

    def test_a_missing_dependency_of_the_tests_says_what_to_install(self):
        result = run(CMAKE, "-S", CHECKOUT, "-B", self.root / "without Catch2", "-G", "Ninja", "-DCMAKE_DISABLE_FIND_PACKAGE_Catch2=ON")
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("apt-get install catch2", " ".join(result.stdout.split()))


if __name__ == "__main__":
    unittest.main()
