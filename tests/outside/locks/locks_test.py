"""Locks in a real test program, on threads and across workers."""

import os
import unittest
from collections import Counter

from support.runs import MODES, Subject


class Locks(Subject):
    source = "locks/locks_subject.cpp"

    def test_a_lock_on_a_class_protects_the_tests_of_the_class(self):
        for mode, words in MODES.items():
            with self.subTest(mode):
                flag = [] if mode == "threads" else ["--test-parallelism=2"]
                notes = [text for text in self.finish(0, "--tag=protected", *words, *flag).notes() if text != "option"]
                self.assertEqual((notes.count("+writer"), notes.count("+reader")), (5, 5))
                inside = Counter()
                for text in notes:
                    inside[text[1:]] += 1 if text[0] == "+" else -1
                    self.assertTrue(inside["writer"] == 0 or inside.total() == 1, notes)

    def test_the_warning_about_a_shared_object_appears_once_however_many_workers_run(self):
        run = self.finish(0, "SharesItsObject", "--test-parallelism=2", *MODES["a worker for each argument"])
        self.assertEqual(run.warnings.count("on one object that has data members, in SharesItsObject."), 1)

    def test_an_open_class_gets_more_workers_when_no_further_class_may_open(self):
        run = self.finish(0, "--tag=capped", "--forks=3", "--fork-per=argument", "--class-parallelism=2")
        self.assertEqual(len(run.pids("spread")), 2)

    def test_a_worker_for_one_class_defines_no_other_class_but_knows_their_limits(self):
        run = self.finish(1, "DisagreesOnALimit", "--forks=1", "--no-reuse-forks")
        self.assertEqual(run.pids("option"), {run.process.pid})
        self.assertIn("with the limit 3, but has the limit 2", run.text("DisagreesOnALimit/t"))

    def random_runs(self, words=("--tag=random",), tests=18, **variables):
        """Runs the classes with random locks for each seed. The environment variable LOCK_SEEDS asks for more seeds."""
        modes = [["--forks=3"], ["--forks=3", "--fork-per=argument"], ["--forks=2", "--jobs=2"]]
        for seed in range(int(os.environ.get("LOCK_SEEDS", "60"))):
            run = self.start(*words, *modes[seed % len(modes)], SEED=str(seed), **variables).finish()
            self.assertEqual(len(run.tests), tests)
            self.assert_no_conflict(run.notes())
            yield seed, run

    def test_provided_locks_hold_across_workers_and_only_a_cycle_fails_a_test(self):
        messages = [run.text(failed) for _, run in self.random_runs() for failed in run.failed]
        self.assertTrue(messages)
        for message in messages:
            self.assertRegex(message, r"^its locks form a cycle(\n  \S+ waits for \S+, which \S+ holds){2,}$")

    def test_nested_classes_and_pools_hold_across_workers_and_only_a_cycle_fails(self):
        for seed, run in self.random_runs(["--tag=nested", "--pool=d=d0,d1"], 24):
            for failed in run.failed:
                self.assertRegex(run.text(failed), r"^its locks form a cycle\n", f"seed {seed}")

    def test_provided_locks_that_are_always_taken_in_one_order_fail_no_test(self):
        for seed, run in self.random_runs(ORDERED="1"):
            self.assertEqual(run.code, 0, f"seed {seed}:\n{run.console}")

    def assert_no_conflict(self, notes):
        held = set()
        for sign, scope, use, name in (text.split() for text in notes if text != "option"):
            if sign == "-":
                held.remove((scope, use, name))
                continue
            for other_scope, other_use, other_name in held:
                if name == other_name and "writes" in (use, other_use):
                    self.assertTrue(scope.startswith(other_scope), f"{scope} {use} {name} while {other_scope} {other_use} it")
            held.add((scope, use, name))


if __name__ == "__main__":
    unittest.main()
