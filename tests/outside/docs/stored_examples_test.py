"""The examples in the manual of an earlier release still compile and pass."""

import unittest
from pathlib import Path

from docs.examples import COMBINED, build_examples
from docs.pages import blocks
from support.project import Project, succeed


class StoredExamples(Project):
    def test_the_examples_of_0_1_0_pass(self):
        examples = blocks(Path(__file__).parent / "stored/examples-0.1.0.md")
        self.assertEqual(len(examples), 23)
        build = build_examples(type(self), examples)
        for program, totals in [(COMBINED, "44 passed, 0 failed, 2 skipped"), ("own_main", "1 passed, 0 failed, 0 skipped"),
                                ("queue_test", "7 passed, 0 failed, 0 skipped")]:
            with self.subTest(program):
                self.assertEqual(succeed(build / program).splitlines()[-1], totals)


if __name__ == "__main__":
    unittest.main()
