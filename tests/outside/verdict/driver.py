"""Runs one scenario as real processes (shards, merges and reruns), and has the oracle check every run."""

import os
import random
import re
import shlex
import shutil
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass, replace

from support.runs import OWN_SIGNALS
from verdict import agreement, known_failures, oracle, pools
from verdict.generator import Selection, generate
from verdict.journal import NEVER, Journal
from verdict.reports import KINDS, Reports, events_in, expectations_in, results_in
from verdict.suite import EXPECTATIONS_FILE

# A busy machine can make any step pass a short limit. The scenario then starts again with the next longer limit. Only
# under the last one does a time-out that no fault explains count against Argosy.
TIME_LIMITS_MS = [150, 600, 2400, 10_000]
SECONDS_UNTIL_A_HANG = int(os.environ.get("VERDICT_HANG_SECONDS", 300))
# The manual allows a runner that has crashed to give up on its reports after this long.
SECONDS_FOR_A_CRASHED_RUNNER = 5
RULES_OF_ONE_RUN = oracle.RULES_OF_ONE_RUN + pools.RULES_OF_ONE_RUN + known_failures.RULES_OF_ONE_RUN + agreement.RULES_OF_ONE_RUN


class MachineTooSlow(Exception):
    pass


class NoVerdict(Exception):
    """A run hung or left no reports, so the scenario cannot go on."""


class Refused(Exception):
    """A run failed and left no reports, in one of the cases in which the manual allows that."""


@dataclass
class Run:
    folder: object
    words: list
    suite: object
    exit_code: int
    journal: Journal
    reports: Reports
    selection: Selection = None
    required_tests: set = None  # The tests that must have an outcome.
    allowed_tests: set = None  # The tests that may have one.


class Driver:
    def __init__(self, seed, programs, folder, time_limit_ms):
        self.scenario = generate(seed)
        self.random = random.Random(seed)
        self.program = programs[self.scenario.suite.has_global_interceptor]
        self.folder = folder
        self.time_limit_ms = time_limit_ms
        self.commands = []
        self.runs = []
        self.breaches = []  # Pairs of a rule's name and a sentence.

    def play(self):
        try:
            self.play_rounds()
        except NoVerdict as error:
            self.breaches.append(("every_run_ends_with_reports", str(error)))
        except Refused:
            pass

    def play_rounds(self):
        scenario, suite = self.scenario, self.scenario.suite
        selected = oracle.selected_tests(suite, scenario.selection)
        # A mistyped pattern may stop a run before any test starts.
        is_mistyped = bool(scenario.selection.mistyped_pattern)
        required = set() if scenario.shards or is_mistyped else selected
        shards = [[f"--shard={number + 1}/{scenario.shards}"] for number in range(scenario.shards)] or [[]]
        # The faults may be those of one machine.
        faulty = self.random.choice([range(len(shards)), [self.random.randrange(len(shards))]])
        suites = [suite if number in faulty else replace(suite, faults=[]) for number in range(len(shards))]
        first_runs = [self.run_tests(f"run{number + 1}", suites[number], scenario.selection, shard, required, selected)
                      for number, shard in enumerate(shards)]
        merge = self.merge(first_runs)
        if is_mistyped:
            return
        if scenario.shards:
            self.check("shards", oracle.shards_share_out_the_selection, first_runs, merge)
        elif self.random.random() < 0.1:
            self.cut_off(first_runs[0], selected)
        sources = [merge] if self.random.random() < 0.4 else first_runs
        if all(run.exit_code == 0 for run in first_runs) and not merge.reports.differences:
            return
        if scenario.mistyped_rerun:
            with suppress(Refused):
                self.rerun("mistyped", replace(suite, faults=[]), scenario.mistyped_rerun, sources)
        reruns = []
        for number, faults in enumerate(scenario.faults_of_reruns):
            # Whoever has fixed the last fault also removes the lines that expect a failure.
            lines = [line for line in suite.expectations if faults or line.allows("skip")]
            name = f"rerun{number + 1}"
            reruns.append(self.rerun(name, replace(suite, faults=faults, expectations=lines), Selection(), sources, [] if reruns else merge.reports.differences))
            self.check(name, agreement.a_rerun_compares_what_it_repairs, reruns[-1], reruns[-2:-1] or first_runs)
            sources = reruns[-1:]
            if reruns[-1].exit_code == 0:
                break
        self.check("reruns", oracle.reruns_lose_nothing, first_runs, reruns)

    def merge(self, runs):
        """Merges all the runs, and sometimes also gives one of them twice or leaves one out."""
        def merge_as(name, given, *flags):
            merge = self.execute(name, runs[0].suite, ["--merge", *(f"../{run.folder.name}/json" for run in given), *flags])
            distinct = [run for run in runs if any(run is other for other in given)]
            self.check(name, oracle.a_merge_gives_the_verdict_of_its_runs, merge, distinct, len(given) == len(distinct) == len(runs))
            if len(given) == len(distinct):
                self.check(name, agreement.differences_are_reported, merge, given)
            return merge

        if self.random.random() < 0.15:
            merge_as("merge_twice", runs + [self.random.choice(runs)])
        if len(runs) > 1 and self.random.random() < 0.2:
            merge_as("merge_some", runs[1:])
        merge = merge_as("merge", runs, f"--write-expectations={EXPECTATIONS_FILE}")
        updated = replace(merge.suite, expectations=expectations_in((merge.folder / EXPECTATIONS_FILE).read_text()))
        self.check("merge", known_failures.the_updated_file_expects_what_happened, runs, updated)
        return merge

    def cut_off(self, run, selected):
        """Merges and reruns from a copy of the run's JSON report that ends too early."""
        lines = (run.folder / "json").read_text().splitlines(keepends=True)
        text = "".join(lines[:self.random.randrange(2, len(lines))])
        (run.folder / "cut").write_text(text)
        path = f"../{run.folder.name}/cut"
        self.check("merge_cut", oracle.a_merge_of_a_cut_off_report_fails, self.execute("merge_cut", run.suite, ["--merge", path]))
        results = results_in(events_in(text), run.suite)
        required = oracle.tests_to_rerun(results, selected) | oracle.tests_without_outcome(results, selected)
        if required:
            suite = replace(run.suite, faults=[])
            self.run_tests("rerun_cut", suite, Selection(), [f"--failed-from={path}"], required, set(suite.tests()))

    def rerun(self, name, suite, selection, sources, differences=()):
        """`differences` are those between shards, which the shards' own reports do not show."""
        results = [*differences, *(result for source in sources for result in source.reports.results)]
        selected = oracle.selected_tests(suite, self.scenario.selection)
        required = set() if selection.mistyped_pattern else oracle.tests_to_rerun(results, selected)
        words = [f"--failed-from=../{source.folder.name}/json" for source in sources]
        return self.run_tests(name, suite, selection, words, required, set(suite.tests()))

    def run_tests(self, name, suite, selection, words, required_tests, allowed_tests):
        grace = f"{self.time_limit_ms // 2}ms" if self.scenario.has_stuck_steps else "1h"
        words = [*self.scenario.flags, *words, *selection.words(), f"--timeout-grace={grace}"]
        if suite.has_default_time_limit:
            words.append(f"--timeout={self.time_limit_ms}ms")
        if suite.expectations:
            words.append(f"--expectations={EXPECTATIONS_FILE}")
        if any(fault.step == "reporter" for fault in suite.faults):
            words.append("--report=scripted=scripted")
        run = replace(self.execute(name, suite, words), selection=selection, required_tests=required_tests, allowed_tests=allowed_tests)
        was_told_early = run.journal.was_told_to_stop_early and not run.journal.faults_of_kind("interrupt")
        if was_told_early or oracle.unexplained_time_outs(run):
            self.try_longer_limits()
        self.runs.append(run)
        for rule in RULES_OF_ONE_RUN:
            self.check(name, rule, run)
        return run

    def execute(self, name, suite, words):
        folder = self.folder / name
        folder.mkdir(parents=True)
        (folder / "script").write_text(suite.script(self.time_limit_ms))
        (folder / EXPECTATIONS_FILE).write_text(suite.expectations_file())
        command = [str(self.program), *(f"--report={kind}={kind}" for kind in KINDS), *words]
        self.commands.append(f"cd {shlex.quote(str(folder))} && JOURNAL=journal {shlex.join(command)}")
        # Without a PATH there is no addr2line, which would take most of the time of a run with a crash.
        environment = {**os.environ, **OWN_SIGNALS, "JOURNAL": "journal", "PATH": str(folder)}
        start = time.monotonic()
        with open(folder / "console", "wb") as console:
            try:
                code = subprocess.run(command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=console,
                                      stderr=console, start_new_session=True, timeout=SECONDS_UNTIL_A_HANG).returncode
            except subprocess.TimeoutExpired:
                raise NoVerdict(f"{name}: the run hangs") from None
        if report := re.search(r"(WARNING|ERROR): \w+Sanitizer.*|runtime error: .*", (folder / "console").read_text(errors="replace")):
            self.breaches.append(("no_sanitizer_finds_a_fault", f"{name}: {report[0]}"))
        journal = Journal((folder / "journal").read_text())
        if not all((folder / kind).exists() for kind in KINDS):
            if oracle.may_end_without_reports(words, code, journal):
                raise Refused
            if journal.runner.crashed_at != NEVER and time.monotonic() - start > SECONDS_FOR_A_CRASHED_RUNNER:
                self.try_longer_limits()
            raise NoVerdict(f"{name}: the run ends with exit code {code} and without its reports")
        return Run(folder, words, suite, code, journal, Reports(folder, suite))

    def try_longer_limits(self):
        if self.time_limit_ms != TIME_LIMITS_MS[-1]:
            raise MachineTooSlow

    def check(self, name, rule, *evidence):
        self.breaches += [(rule.__name__, f"{name}: {sentence}") for sentence in rule(*evidence)]


def play(seed, programs, folder):
    """Returns the Driver that has played the seed to its end. The folder stays only if a rule was broken."""
    for time_limit_ms in TIME_LIMITS_MS:
        driver = Driver(seed, programs, folder / f"limit-{time_limit_ms}ms", time_limit_ms)
        try:
            driver.play()
            break
        except MachineTooSlow:
            if driver.breaches:
                break
    if not driver.breaches:
        shutil.rmtree(folder, ignore_errors=True)
    return driver
