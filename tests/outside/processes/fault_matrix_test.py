"""Injects each kind of fault into each step, in each mode of running, and checks the results and the teardowns."""

import os
import signal
import unittest
import zlib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from support.runs import MODES, SANITIZED, Run, Subject

# Each step, with the id under which a fault in it is reported.
STEPS = {
    "engine_start": "(run)",
    "construct": "Faulty/(construct)",
    "prepare": "Faulty/(prepare)",
    "argument_supplier": "Faulty/(argument_supplier)",
    "lock_provider": "Faulty/(lock_provider)/b",
    "before_all": "Faulty/(before_all)/b",
    "before_each": "Faulty/second/b",
    "test": "Faulty/second/b",
    "after_each": "Faulty/second/b",
    "after_all": "Faulty/(after_all)/b",
    "conclude": "Faulty/(conclude)",
    "destroy": "Faulty/(destroy)",
    "engine_end": "(run)",
}
TEARDOWNS = {"prepare": "conclude", "before_all": "after_all", "before_each": "after_each"}
INTERRUPTS = {"SIGINT": signal.SIGINT, "SIGHUP": signal.SIGHUP}
NAMES = ["first", "second", "third"]
OTHERS = ["Earlier/passes", "Later/passes"]
WITH_ARGUMENTS = sorted(OTHERS + [f"Faulty/{name}/{argument}" for name in NAMES for argument in "abc"])
WITHOUT_ARGUMENTS = sorted(OTHERS + [f"Faulty/{name}" for name in NAMES])

# Under nohup, the subject would inherit that SIGHUP is ignored.
signal.signal(signal.SIGHUP, signal.SIG_DFL)


def kept_from_running(step, id):
    if step in ("construct", "prepare", "argument_supplier"):
        return id.startswith("Faulty")
    return step == "engine_start" or (step in ("lock_provider", "before_all") and id.endswith("/b"))


def cells_of(fault, modes):
    """Returns the pairs of a step and a mode into which a fault is injected.

    A run costs about fifteen times as much under a sanitizer. There, the fault meets each step in one mode with workers
    and in one without. The modes take turns, and the fault's name decides which one is first.
    """
    if not SANITIZED:
        return [(step, mode) for step in STEPS for mode in modes]
    groups = [[mode for mode in modes if ("worker" in mode) == has_workers] for has_workers in (False, True)]
    return [(step, group[turn % len(group)]) for turn, step in enumerate(STEPS, zlib.crc32(fault.encode())) for group in groups if group]


class FaultMatrix(Subject):
    source = "processes/fault_subject.cpp"
    # Looking up the lines of some 300 stacks would take most of the time.
    flags = ["-Wl,--strip-debug"]

    def run_cell(self, fault, step, mode):
        limit = ["--timeout=5s", "--timeout-grace=100ms"] if fault == "hang" else []
        run = Run(self.program, *MODES[mode], *limit, FAULT=fault, STEP=step)
        if fault in (*INTERRUPTS, "killed"):
            victim = run.await_note("waiting")[0]
            # A terminal sends its signals to the whole group.
            os.killpg(run.process.pid, INTERRUPTS[fault]) if fault in INTERRUPTS else os.kill(victim, signal.SIGKILL)
            run.note("signalled")
        return run.finish()

    def check_all(self, fault, text, modes=tuple(MODES), at_once=3):
        cells = cells_of(fault, modes)
        with ThreadPoolExecutor(at_once) as pool:
            runs = [pool.submit(self.run_cell, fault, step, mode) for step, mode in cells]
        for (step, mode), future in zip(cells, runs):
            with self.subTest(step=step, mode=mode):
                run = future.result()
                self.check_every_test_has_a_result(run)
                self.check_teardowns(run, all_run=fault in ("throw", "check", *INTERRUPTS))
                if fault in INTERRUPTS:
                    self.assertEqual((run.code, run.failed), (128 + INTERRUPTS[fault], ["(run)"]), run.console)
                    self.assertEqual(run.events[-1]["signal"], INTERRUPTS[fault])
                else:
                    self.check_failure(run, step, text)
                    # The other worker may already have started and run some tests.
                    if (fault, step) != ("killed", "engine_start"):
                        self.check_the_rest(run, step, mode, goes_on=fault in ("throw", "check") or "worker" in mode)

    def check_every_test_has_a_result(self, run):
        self.assertIn(sorted(run.tests.elements()), [WITH_ARGUMENTS, WITHOUT_ARGUMENTS], run.console)
        for id in run.tests:
            if run.statuses[id] == "passed":
                self.assertIn(f"test {id.removesuffix('/passes')}", run.notes())

    def check_teardowns(self, run, all_run):
        notes = Counter(run.journal())
        for (pid, text), count in notes.items():
            step, _, scope = text.partition(" ")
            if step not in TEARDOWNS:
                continue
            self.assertEqual(count, 1, text)
            teardown = TEARDOWNS[step]
            self.assertLessEqual(notes[pid, f"{teardown} {scope}"], 1)
            if notes[pid, f"{teardown} {scope}"] == 0:
                self.assertFalse(all_run, f"no {teardown} {scope}\n{run.console}")
                lost = {"conclude": "Faulty/(conclude)", "after_all": f"Faulty/(after_all)/{scope}", "after_each": f"after_each of {scope}"}
                self.assertIn(lost[teardown], run.warnings, run.console)

    def check_failure(self, run, step, text):
        self.assertEqual((run.code, run.failed), (1, [STEPS[step]]), run.console)
        result = run.results[STEPS[step]]
        self.assertIn(text, result["failures"][0]["message"])
        self.assertEqual(result["failures"][0]["step"], step)
        # If several steps are running, output that reaches a descriptor cannot be given to one of them.
        self.assertIn("about to go wrong", run.console)

    def check_the_rest(self, run, step, mode, goes_on):
        for id in run.tests.keys() - {STEPS[step]}:
            if kept_from_running(step, id):
                self.assertEqual(run.statuses[id], "skipped", id)
            elif goes_on or (mode == "serial" and id == "Earlier/passes"):
                self.assertEqual(run.statuses[id], "passed", f"{id}\n{run.console}")
        if not goes_on:
            self.assertIn("--forks", run.text(STEPS[step]))

    def test_throw(self):
        self.check_all("throw", "thrown")

    def test_failed_check(self):
        self.check_all("check", "CHECK(fault")

    def test_sigsegv(self):
        self.check_all("SIGSEGV", "crashed with SIGSEGV at address 0x0")

    def test_abort(self):
        self.check_all("abort", "crashed with SIGABRT")

    def test_signals_of_timers_and_limits(self):
        # These take the same way as SIGABRT once they have arrived, so they share the modes between them.
        for name, modes in [("SIGALRM", ["threads", "reused workers"]), ("SIGXCPU", ["serial"]), ("SIGXFSZ", ["a worker for each argument"])]:
            self.check_all(name, f"crashed with {name}", modes)

    def test_exit(self):
        self.check_all("exit", "exit(0) was called")

    def test_underscore_exit_in_a_worker(self):
        self.check_all("_exit", "the worker exited with code 0", [mode for mode in MODES if "worker" in mode])

    def test_hang(self):
        self.check_all("hang", "timed out after 5", at_once=17)

    def test_sigint(self):
        self.check_all("SIGINT", None)

    def test_sighup(self):
        self.check_all("SIGHUP", None, ["threads", "reused workers"])

    def test_worker_killed_from_outside(self):
        self.check_all("killed", "the worker was killed by SIGKILL", [mode for mode in MODES if "worker" in mode])


if __name__ == "__main__":
    unittest.main()
