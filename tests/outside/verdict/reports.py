"""Reads the JSON, JUnit and TAP reports of a run or a merge, and the expectations file that it has written."""

import json
import re
from collections import Counter
from dataclasses import dataclass
from xml.etree import ElementTree

from verdict.suite import Expectation, Scope

KINDS = ["json", "junit", "tap"]


@dataclass
class Result:
    """A test's outcome, a failed hook or a difference between arguments."""

    id: str
    test: Scope  # None for a hook. Its argument is None if the class's arguments never became known.
    scope: Scope  # The test, or the scope of the hook.
    step: str
    status: str
    attempts: int
    blocked_by: str
    failures: list
    known: str  # Why the test is a known failure, or None.

    @staticmethod
    def of(event, suite):
        name = event.get("class")
        has_only_argument = suite.arguments.get(name) == [""] and event.get("step") in (None, "before_all", "after_all")
        scope = Scope(name, "" if has_only_argument else event.get("argument"), event.get("test"), event.get("nested_class"))
        return Result(event["id"], scope if event["event"] == "test_finished" else None, scope, event.get("step"),
                      event.get("status", "failed"), event.get("attempts", 0), event.get("blocked_by"), event.get("failures", []),
                      event.get("known"))

    def mentions(self, token):
        return any(token in failure["message"] for failure in self.failures)

    def count(self, kind):
        return sum(failure["kind"] == kind for failure in self.failures)

    def needs_rerun(self):
        return self.status == "failed" or bool(self.blocked_by)


def events_in(json_report):
    return [json.loads(line) for line in json_report.splitlines()[1:]]


def results_in(events, suite):
    return [Result.of(event, suite) for event in events if event["event"] in ("test_finished", "hook_failed")]


def expectations_in(text):
    return [Expectation(*re.fullmatch(r"(\S+) +(\S+) *#? *(.*)", line).groups()) for line in text.splitlines() if line]


class Reports:
    def __init__(self, folder, suite):
        events = events_in((folder / "json").read_text())
        self.end = events[-1]
        self.results = results_in(events, suite)
        self.tests = [result for result in self.results if result.test]
        self.failed = [result for result in self.results if result.status == "failed"]
        self.differences = [result for result in self.results if result.step == "agreement"]
        self.warnings = [event["message"] for event in events if event["event"] == "warning"]
        self._junit = ElementTree.parse(folder / "junit").getroot()
        self._tap = (folder / "tap").read_text()

    def json_counts(self):
        return Counter("passed" if result.status == "flaky" else result.status for result in self.results)

    def total_counts(self):
        return +Counter({status: self.end.get(status, 0) for status in ["passed", "failed", "skipped"]})

    def junit_counts(self):
        def status(case):
            tags = {child.tag for child in case}
            return "failed" if tags & {"failure", "error"} else "skipped" if "skipped" in tags else "passed"

        return Counter(map(status, self._junit.iter("testcase")))

    def tap_counts(self):
        statuses = {("ok", ""): "passed", ("ok", "SKIP"): "skipped", ("not ok", "TODO"): "skipped"}
        return Counter(statuses.get(point, "failed") for point in self.tap_points())

    def tap_points(self):
        return re.findall(r"^(not ok|ok) \d+ - .*?(?: # (SKIP|TODO).*)?$", self._tap, re.MULTILINE)
