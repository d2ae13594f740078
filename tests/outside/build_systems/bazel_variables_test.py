"""Checks that Bazel's shard variables do not reach a GoogleTest program that a test starts. It needs no Bazel."""

import os
import unittest

from support.project import COMPILER, Project, succeed

GOOGLETEST_PROGRAM = "#include <gtest/gtest.h>\n" + "".join(f"TEST(Child, T{number}) {{}}\n" for number in range(4))
ARGOSY_PROGRAM = """#include <argosy/argosy.hpp>
#include <argosy/child_process.hpp>
#include <cstdio>
#include <cstdlib>
TEST_CASE("starts GoogleTest") {
  const char* child = std::getenv("CHILD");
  std::puts(argosy::run_process(argosy::this_test(), argosy::Command(child)).c_str());
  CHECK(std::system(child) == 0);
}
"""


class BazelVariables(Project):
    def test_a_googletest_program_that_a_test_starts_runs_all_of_its_tests(self):
        folder = self.write("sources", {"child.cpp": GOOGLETEST_PROGRAM, "parent.cpp": ARGOSY_PROGRAM})
        child, status_file = folder / "child", folder / "status"
        succeed(*COMPILER, folder / "child.cpp", "-lgtest_main", "-lgtest", "-pthread", "-o", child)
        parent = self.compile(folder / "parent.cpp")
        variables = {**os.environ, "CHILD": str(child), "TEST_TOTAL_SHARDS": "2", "GTEST_TOTAL_SHARDS": "2", "GTEST_SHARD_STATUS_FILE": str(status_file)}

        for flags in [[], ["--forks=1"]]:
            with self.subTest(flags):
                output = "".join(succeed(parent, "--no-capture", *flags, env={**variables, "TEST_SHARD_INDEX": index, "GTEST_SHARD_INDEX": index})
                                 for index in ["0", "1"])
                self.assertEqual(output.count("[  PASSED  ] 4 tests"), 2, output)
                self.assertFalse(status_file.exists())

        # GoogleTest does act on these variables if they reach it.
        self.assertIn("[  PASSED  ] 2 tests", succeed(child, env={**variables, "GTEST_SHARD_INDEX": "0"}))
        self.assertTrue(status_file.exists())


if __name__ == "__main__":
    unittest.main()
