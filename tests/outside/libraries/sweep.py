"""Runs a program of this folder, and compares each failure with the one that the program announced: see failures.hpp."""

import json
import re
import textwrap
from pathlib import Path

from support.project import Project, run

FOLDER = Path(__file__).resolve().parent


def details_of(message):
    """Returns the lines below the first, with one placeholder for every address."""
    return re.sub(r"0x[0-9a-f]{6,}", "0x…", textwrap.dedent(message.partition("\n")[2]))


class Sweep(Project):
    maxDiff = None

    def sweep(self, name, *flags):
        source = FOLDER / f"{name}.cpp"
        program = self.compile(source, "-Wall", "-Wextra", "-Werror", *flags)
        report = self.root / f"{name}.jsonl"
        finished = run(program, "--jobs=1", f"--report=json={report}")
        events = [json.loads(line) for line in report.read_text().splitlines()]
        self.assertEqual(events[-1]["event"], "run_finished", finished.stdout)
        self.assertEqual([event for event in events if event.get("event") == "hook_failed"], [])
        self.assertEqual(events[-1]["skipped"], 0, finished.stdout)
        self.assertIn("<expected>", report.read_text())
        for test in (event for event in events if event.get("event") == "test_finished"):
            with self.subTest(test["id"]):
                expected = re.findall(r"<expected>(.*?)</expected>", test.get("stdout", ""), re.S)
                messages = [failure["message"] for failure in test.get("failures", [])]
                self.assertEqual([details_of(message) for message in messages], expected, "\n".join(messages))
