"""Helpers for the tests that pin down the verdict of small, fixed cases.

random_verdict_test.py searches for combinations of features that give a wrong verdict. The other tests in this folder
state the exact result of each such combination that is known.
"""

import functools
import itertools
import signal
from xml.etree import ElementTree

from support.runs import Subject

RUN = "(run)"
WITH_AND_WITHOUT_WORKERS = ["--forks=0", "--forks=1"]


def for_each(*choices):
    """Runs a test as a subtest for each combination of the choices."""
    def decorate(test):
        @functools.wraps(test)
        def run_all(self):
            for combination in itertools.product(*choices):
                with self.subTest(combination):
                    test(self, *combination)
        return run_all
    return decorate


def with_time_limit(test):
    """Gives the test a time limit in milliseconds, and a longer one if it fails: a busy machine can pass any limit."""
    @functools.wraps(test)
    def run_with_longer_limits(self, *choices):
        for limit in ["200", "2000"]:
            try:
                return test(self, *choices, limit)
            except AssertionError:
                continue
        return test(self, *choices, "10000")
    return run_with_longer_limits


def failures_with(run, text):
    """Pairs of a result's id and a failure, for the failures whose message contains the text."""
    return [(event["id"], failure) for event in run.events if event["event"] in ("test_finished", "hook_failed")
            for failure in event.get("failures", []) if text in failure["message"]]


def kinds_of_failure(run, id):
    return {failure["kind"] for owner, failure in failures_with(run, "") if owner == id}


def ids_of_events(run, name):
    return {event["id"] for event in run.events if event["event"] == name}


def blocked(run):
    return {id: result["blocked_by"] for id, result in run.results.items() if "blocked_by" in result}


class Verdict(Subject):
    flags = []

    def setUp(self):
        # A shell starts a background job with SIGINT ignored, and the subject would inherit that.
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def finish(self, code, *words, **variables):
        return self.check(self.start(*words, **variables), code)

    def check(self, run, code):
        """Waits for the run, and checks that each report is green only if the exit code is 0."""
        run.finish()
        self.assertEqual(run.code, code, run.console)
        junit = ElementTree.parse(run.folder / "junit").getroot()
        is_red = {"json": bool(run.failed), "tap": "\nnot ok " in (run.folder / "tap").read_text(),
                  "junit": bool(junit.findall(".//failure") + junit.findall(".//error"))}
        self.assertEqual(is_red, dict.fromkeys(is_red, code != 0), run.console)
        return run
