"""examples/key_value, against the real servers."""

import os
import shutil
import signal
import tempfile
import unittest
from pathlib import Path

from support.runs import Run, wait_until


def processes_in(folder):
    names = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if str((process / "cwd").readlink()).startswith(str(folder)):
                names.append((process / "comm").read_text().strip())
        except OSError:
            pass
    return names


class Flagship(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="argosy-")
        self.addCleanup(folder.cleanup)
        self.root = Path(folder.name)
        self.temporary = self.root / "tmp"
        self.temporary.mkdir()
        self.root.chmod(0o755)
        self.program = Path(shutil.copy(Path(os.environ["TEST_BUILD"]) / "examples/key_value", self.root))

    def start(self, *words):
        run = Run(self.program, *words, TMPDIR=str(self.temporary))
        self.addCleanup(run.process.wait)
        self.addCleanup(run.process.kill)
        return run

    def finish(self, run, code):
        self.assertEqual(run.finish().code, code, run.console)
        self.assertEqual((list(self.temporary.iterdir()), processes_in(self.temporary)), ([], []))
        return run

    def test_with_threads_and_with_workers(self):
        for words in [[], ["--forks=3", "--fork-per=argument"]]:
            self.assertIn("30 passed, 0 failed, 0 skipped", self.finish(self.start(*words), 0).console)

    def test_ctrl_c_leaves_no_server_and_no_directory(self):
        for words in [[], ["--forks=3", "--fork-per=argument"]]:
            for server in ["initdb", "postgres", "redis-server"]:
                with self.subTest(words=words, server=server):
                    run = self.start("--repeat=1000", *words)
                    wait_until(lambda: "FAIL" in (run.folder / "console").read_text()
                               or server in (names := processes_in(self.temporary)) and (server != "postgres" or "initdb" not in names))
                    os.killpg(run.process.pid, signal.SIGINT)
                    self.assertEqual(self.finish(run, 130).failed, ["(run)"], run.console)
                    self.assertEqual(run.text("(run)"), "the run was interrupted by SIGINT")

    def test_a_server_that_is_missing_or_does_not_start_fails_only_its_argument(self):
        run = self.finish(self.start("-Dpostgres.programs=/nowhere", "-Dredis.program=ls"), 1)
        self.assertIn('no program "/nowhere/initdb"', run.text("Engines/(before_all)/postgres"))
        self.assertIn("redis.conf", run.text("Engines/(before_all)/redis"))
        self.assertIn("10 passed, 2 failed, 20 skipped", run.console)


if __name__ == "__main__":
    unittest.main()
