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
            run = self.finish(self.start("--artifacts=files", *words), 0)
            self.assertIn("49 passed, 0 failed, 5 skipped", run.console)
            self.assertEqual(run.warnings, "")
            self.assertIn("exceeds btree version 4 maximum 2704", run.text("Engines/keeps_a_long_key/postgres"))
            self.assertCountEqual([id for id, result in run.results.items() if "known" in result], [
                "Engines/keeps_a_long_key/postgres", "Engines/refuses_to_increment_text/sqlite", "Engines/refuses_to_overflow/sqlite"])
            files = {event["id"]: Path(event["path"]).read_text() for event in run.events if event["event"] == "attached"}
            self.assertIn("redis_version:", files["Engines/(before_all)/redis"])
            for answer in [": added", ": exists", ": erased", ": missing", "slice", "get"]:
                self.assertIn(answer, files["Engines/answers_random_requests/sqlite"])

    def test_only_redis_refuses_a_counter_with_leading_zeros(self):
        run = self.finish(self.start("Engines/increments", "-Dcounter.starts=007"), 1)
        self.assertEqual(run.failed, ["Engines/increments/(agreement)"])
        answers = {result["argument"]: result["agreed_values"][0]["value"] for result in run.results.values() if "argument" in result}
        self.assertEqual(answers, {"postgres": '"8"', "redis": '"refused"', "sqlite": '"8"'})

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
        self.assertIn("16 passed, 2 failed, 38 skipped", run.console)


if __name__ == "__main__":
    unittest.main()
