"""Runs examples/bazel with the real Bazel: the program that the variable BAZEL names, or else `bazel`."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

CHECKOUT = Path(__file__).resolve().parents[3]
# Bazel runs this test in two shards, and the test reads the environment that a child process gets.
CHILD_TEST = """#include <argosy/argosy.hpp>
#include <cstdlib>
TEST_CASE("a child process gets no shard variable") { CHECK(std::system("! env | grep -E '^G?TEST_(TOTAL_SHARDS|SHARD_)'") == 0); }
"""
CHILD_TARGET = 'cc_test(name = "child_test", srcs = ["child_test.cpp"], shard_count = 2, deps = ["@argosy//:main"])\n'


class Bazel(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(prefix="argosy-", ignore_cleanup_errors=True)
        cls.addClassCleanup(folder.cleanup)
        cls.root = Path(folder.name)
        cls.workspace = shutil.copytree(CHECKOUT / "examples/bazel", cls.root / "user", ignore=shutil.ignore_patterns("bazel-*"))
        for file in (cls.workspace / "MODULE.bazel", cls.workspace / "WORKSPACE"):
            file.write_text(file.read_text().replace("../..", str(CHECKOUT)))
        (cls.workspace / "child_test.cpp").write_text(CHILD_TEST)
        with open(cls.workspace / "BUILD.bazel", "a") as targets:
            targets.write(CHILD_TARGET)
        with open(cls.workspace / ".bazelrc", "a") as settings:
            settings.write(f"startup --output_user_root={cls.root}/output\n")
            # Each command starts a new Java machine, which would spend more time on optimising Bazel than on running it.
            settings.write("startup --host_jvm_args=-XX:TieredStopAtLevel=1\n")

    def bazel_test(self, *flags):
        """Returns Bazel's result, and for each shard of the example the test cases in its JUnit report."""
        result = subprocess.run([os.environ.get("BAZEL", "bazel"), "test", "//:files_test", "--test_output=errors", *flags], cwd=self.workspace,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=1800)
        reports = sorted(self.workspace.glob("bazel-testlogs/files_test/shard_*/test.xml"))
        return result, [ElementTree.parse(report).findall(".//testcase") for report in reports]

    def test_each_test_runs_once_in_three_shards_and_no_child_process_sees_the_shards(self):
        result, shards = self.bazel_test("//:child_test")
        self.assertEqual(result.returncode, 0, result.stdout)
        self.assertEqual([len(cases) for cases in shards], [4, 4, 4])
        self.assertEqual(len({case.get("name") for cases in shards for case in cases}), 12)

    def test_a_failing_test_fails_the_target(self):
        result, shards = self.bazel_test("--test_arg=-Dfiles.largest=5000", "--test_arg=--forks=2")
        self.assertEqual(result.returncode, 3, result.stdout)
        self.assertEqual([case.get("name") for cases in shards for case in cases if case.find("failure") is not None], ["fits/1000000"])

    def test_the_filter_may_leave_shards_empty(self):
        result, shards = self.bazel_test("--test_filter=Files/fits/1")
        self.assertEqual(result.returncode, 0, result.stdout)
        self.assertEqual(sorted(len(cases) for cases in shards), [0, 0, 1])

    def test_fail_fast_stops_each_shard(self):
        result, shards = self.bazel_test("--test_arg=-Dfiles.largest=-1", "--test_runner_fail_fast")
        self.assertEqual(result.returncode, 3, result.stdout)
        self.assertEqual([sum(case.find("skipped") is not None for case in cases) for cases in shards], [2, 2, 2])


if __name__ == "__main__":
    unittest.main()
