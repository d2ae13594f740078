"""Runs generated suites with injected faults, and checks the rules of the verdict against each suite's own journal.

    generator.py     turns a seed into a suite (suite.py), its faults and its flags
    driver.py        runs the suite, its shards, merges and reruns, with random_subject.cpp as the program
    oracle.py        checks the rules, with what journal.py and reports.py have read and expectations.py concludes
    pools.py, known_failures.py and agreement.py check the further rules of those features

These environment variables change what runs:

    VERDICT_SEEDS=5000         that many seeds
    VERDICT_FIRST_SEED=9000    start from this seed instead of 0
    VERDICT_SEED=1234          only this seed
    VERDICT_HANG_SECONDS=30    a run that takes this long counts as hanging (the default is 300)
    VERDICT_KEEP=/some/folder  keep the programs there, and the scripts, journals and reports of the seeds that fail

For example: VERDICT_SEEDS=5000 ctest --test-dir build/gcc -R outside_random_verdict --output-on-failure

A seed fixes the suite and the commands, but not how threads interleave. A seed that failed may need several tries.
"""

import os
import shutil
import signal
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support.project import COMPILER, Project, succeed
from support.runs import SANITIZED
from verdict.driver import play

HERE = Path(__file__).resolve().parent
# Most of a scenario's time is spent waiting, so more scenarios run concurrently than a small machine has cores.
CONCURRENT_SEEDS = 4


def chosen_seeds():
    if "VERDICT_SEED" in os.environ:
        return [int(os.environ["VERDICT_SEED"])]
    first = int(os.environ.get("VERDICT_FIRST_SEED", 0))
    return range(first, first + int(os.environ.get("VERDICT_SEEDS", 40 if SANITIZED else 200)))


def describe(seed, driver):
    lines = [f"Seed {seed} breaks the rules. Set VERDICT_SEED={seed} to run it alone, and VERDICT_KEEP to keep its files."]
    lines += [f"  {rule}: {sentence}" for rule, sentence in driver.breaches[:10]]
    lines += ["The faults:", *(f"  {fault}" for fault in driver.scenario.suite.faults)]
    lines += ["The commands:", *(f"  {command}" for command in driver.commands)]
    return "\n".join(lines)


class RandomVerdict(Project):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        # A shell starts a background job with SIGINT ignored, and the subject would inherit that.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        # The same holds for SIGHUP under nohup.
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
        compiled = cls.root / "random_subject.o"
        succeed(*COMPILER, f"-I{cls.prefix / 'include'}", "-c", HERE / "random_subject.cpp", "-o", compiled)
        # Indexed by whether the suite has a global interceptor.
        cls.programs = [cls.compile(compiled, package="argosy"),
                        cls.compile(HERE / "random_global_interceptor.cpp", compiled, package="argosy")]
        cls.folder = cls.root
        if kept := os.environ.get("VERDICT_KEEP"):
            os.makedirs(kept, exist_ok=True)
            cls.folder = Path(tempfile.mkdtemp(prefix="verdict-", dir=kept)).resolve()
            cls.programs = [shutil.copy(program, cls.folder) for program in cls.programs]

    def test_generated_suites_keep_the_rules(self):
        def breaches_of(seed):
            driver = play(seed, self.programs, self.folder / f"seed-{seed}")
            return describe(seed, driver) if driver.breaches else None

        seeds = chosen_seeds()
        with ThreadPoolExecutor(CONCURRENT_SEEDS) as pool:
            for seed, breaches in zip(seeds, pool.map(breaches_of, seeds)):
                with self.subTest(seed=seed):
                    if breaches:
                        self.fail(breaches)


if __name__ == "__main__":
    unittest.main()
