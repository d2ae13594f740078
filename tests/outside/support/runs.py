"""Runs a test program with every kind of report, and checks what must be true after any run.

A subject is a test program that an outside test runs and observes. It records what it does in a journal: see journal.hpp.
"""

import json
import os
import resource
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

from support.project import CHECKOUT, Project

MODES = {
    "serial": ["--jobs=1"],
    "threads": ["--jobs=4", "--argument-parallelism=2", "--test-parallelism=2"],
    "reused workers": ["--forks=2"],
    "new workers": ["--forks=2", "--no-reuse-forks"],
    "a worker for each argument": ["--forks=2", "--fork-per=argument", "--no-reuse-forks"],
}
SANITIZED = "-fsanitize" in os.environ["CXXFLAGS"]
# These options keep the build's sanitizer from handling the crashes that Argosy itself must report. By default,
# ThreadSanitizer also sleeps for a whole second in each process that ends while it has other threads.
OWN_SIGNALS = {"ASAN_OPTIONS": "handle_segv=0:handle_sigfpe=0",
               "TSAN_OPTIONS": "handle_segv=0:report_signal_unsafe=0:atexit_sleep_ms=50"}

resource.setrlimit(resource.RLIMIT_CORE, (0, resource.getrlimit(resource.RLIMIT_CORE)[1]))


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"The condition was still false after {seconds} seconds."
        time.sleep(0.01)
    return value


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def assert_locks_held(notes):
    """Checks a journal in which each lock holder wrote a note such as "+writer" when it started and "-writer" when it ended."""
    inside = Counter()
    for text in (text for text in notes if text[0] in "+-"):
        inside[text[1:]] += 1 if text[0] == "+" else -1
        assert inside["writer"] <= 1 and inside["port"] <= 1 and inside["seat"] <= 2, inside
        assert not (inside["writer"] and inside["reader"] or inside["isolated"] and inside.total() > 1), inside
    assert {"writer", "reader", "seat", "isolated"} <= inside.keys()


class Run:
    """Starts a test program in a new folder. `before` is a launcher such as gdb, and `variables` go into the environment."""

    def __init__(self, program, *words, before=(), **variables):
        self.folder = Path(tempfile.mkdtemp(dir=program.parent))
        (self.folder / "journal").touch()
        reports = [f"--report={kind}={kind}" for kind in ["json", "junit", "tap", "trace", "html"]]
        with open(self.folder / "console", "wb") as console:
            self.process = subprocess.Popen(
                [*before, program, *reports, *words], cwd=self.folder, stdin=subprocess.DEVNULL, stdout=console,
                stderr=subprocess.STDOUT, start_new_session=True,
                env={**os.environ, **OWN_SIGNALS, "JOURNAL": str(self.folder / "journal"), **variables})

    def journal(self):
        """Returns the process id and the text of each note, in the order in which they were written."""
        return [(int(pid), text) for pid, _, text in (line.partition(" ") for line in (self.folder / "journal").read_text().splitlines())]

    def note(self, text):
        with open(self.folder / "journal", "a") as journal:
            journal.write(f"{self.process.pid} {text}\n")

    def notes(self):
        return [text for _, text in self.journal()]

    def pids(self, start=""):
        """Returns the ids of the processes that wrote a note which begins with `start`."""
        return {pid for pid, text in self.journal() if text.startswith(start)}

    def await_note(self, text, count=1):
        """Waits until the journal has this note `count` times, and returns the ids of the processes that wrote it."""
        return wait_until(lambda: len(found := [pid for pid, other in self.journal() if other == text]) >= count and found)

    def wait(self):
        """Waits for the program to end, and sets `code` and `console`."""
        try:
            self.code = self.process.wait(240)
        finally:
            self.process.kill()
        self.console = (self.folder / "console").read_text(errors="replace")
        return self

    def finish(self):
        """Waits for the end, reads the results, and checks that no process is left and that the reports are complete and agree."""
        self.wait()
        assert not any(map(is_alive, self.pids())), "A process of the run is still alive."
        assert (self.folder / "json").exists(), self.console
        self.events = [json.loads(line) for line in (self.folder / "json").read_text().splitlines()][1:]
        results = [event for event in self.events if event["event"] in ("test_finished", "hook_failed")]
        self.results = {event["id"]: event for event in results}
        self.tests = Counter(event["id"] for event in results if event["event"] == "test_finished")
        self.statuses = {event["id"]: event.get("status", "failed") for event in results}
        self.failed = sorted(event["id"] for event in results if event.get("status", "failed") == "failed")
        self.warnings = "\n".join(event["message"] for event in self.events if event["event"] == "warning")
        end = self.events[-1]
        assert (end["event"], end["failed"]) == ("run_finished", len(self.failed)), self.console
        suites = ElementTree.parse(self.folder / "junit").getroot()
        assert len(suites.findall(".//testcase")) == len(results)
        assert int(suites.get("failures")) + int(suites.get("errors")) == len(self.failed)
        assert f"\n1..{len(results)}\n" in (self.folder / "tap").read_text()
        assert json.loads((self.folder / "trace").read_text())
        assert (self.folder / "html").read_text().rstrip().endswith("</html>")
        assert f"{end['passed']} passed, {end['failed']} failed, {end['skipped']} skipped\n" in self.console
        return self

    def text(self, id):
        """Returns the messages of the failures of a test or a hook."""
        assert id in self.results, self.console
        return "\n".join(failure["message"] for failure in self.results[id].get("failures", []))


class Subject(Project):
    """A base for test classes that compile one subject, `source` in tests/outside/, and run it several times."""

    source = None
    package = "argosy-main"
    flags = ["-g"]

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.program = cls.compile(CHECKOUT / "tests/outside" / cls.source, *cls.flags, package=cls.package)

    def start(self, *words, **options):
        run = Run(self.program, *words, **options)
        self.addCleanup(run.process.wait)
        self.addCleanup(run.process.kill)
        return run

    def finish(self, code, *words, **options):
        run = self.start(*words, **options).finish()
        self.assertEqual(run.code, code, run.console)
        return run
