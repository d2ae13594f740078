"""Directories, ports, child processes and variables, and that nothing of them is left."""

import os
import signal
import tempfile
import unittest
from pathlib import Path

from runs import Subject, is_alive, wait_until


class Fixtures(Subject):
    source = "fixtures_subject.cpp"
    flags = ["-Wl,--strip-debug"]

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="it's $odd ")
        self.addCleanup(folder.cleanup)
        self.temporary = Path(folder.name)
        self.temporary.chmod(0o755)

    def start(self, *words, **options):
        return super().start(*words, TMPDIR=str(self.temporary), **options)

    def assert_clean(self, run, servers=1):
        self.assertEqual(list(self.temporary.iterdir()), [])
        self.assertEqual([run.notes().count(text) for text in ["grandchild", "stopped in its directory", "overlap"]], [servers, servers, 0])

    def test_what_the_subject_checks_itself(self):
        self.temporary = self.root
        self.root.chmod(0o755)
        self.assertEqual(len(self.finish(0, "--tag=passes", KEPT="kept").tests), 6)
        self.assertEqual(list(self.root.glob("argosy-*")), [])

    def test_a_failure_has_the_log_and_the_scope_takes_everything_with_it(self):
        run = self.finish(1, "Serves", WAY="check")
        self.assertIn("the end of the log of sh:\n    ready", run.text("Serves/first"))
        self.assert_clean(run)

    def test_nothing_is_left_by_the_end_of_a_run_that_crashed(self):
        self.assert_clean(self.finish(1, "Serves", WAY="abort"))
        self.assert_clean(self.finish(1, "Serves", "--forks=1", WAY="_exit"), servers=2)

    def test_nothing_is_left_after_ctrl_c(self):
        run = self.start("Serves", WAY="wait")
        run.await_note("waiting")
        os.killpg(run.process.pid, signal.SIGINT)
        self.assertEqual((run.finish().code, run.failed), (130, []))
        self.assert_clean(run)

    def test_nothing_is_left_after_sigkill(self):
        for forks in [[], ["--forks=1"]]:
            run = self.start("Serves", *forks, WAY="wait")
            run.await_note("waiting")
            os.killpg(run.process.pid, signal.SIGKILL)
            wait_until(lambda: not any(map(is_alive, run.pids())) and not list(self.temporary.iterdir()))
            self.assert_clean(run)

    def test_a_server_that_does_not_start_fails_its_own_argument(self):
        run = self.finish(1, "Starts")
        self.assertEqual(run.statuses["Starts/t/fine"], "passed")
        self.assertIn('no program "no-such-server"', run.text("Starts/(before_all)/missing"))
        self.assertRegex(run.text("Starts/(before_all)/ends"), r"exited with code 3 before it was ready.*\n.*log of sh:\n +82\n(.|\n)*bad config")
        self.assertRegex(run.text("Starts/(before_all)/never"), 'not ready after .*: its log lacks "ready"')
        self.assertIn("/no/such/folder", run.text("Starts/(before_all)/lost"))

    def test_no_two_threads_or_workers_get_one_port(self):
        for words in [[], ["--forks=4", "--fork-per=argument"]]:
            self.assertEqual(len({text for text in self.finish(0, "Ports", *words).notes() if text.startswith("port")}), 400)

    def test_under_bazel(self):
        bazel = {"TEST_TMPDIR": str(self.root), "TEST_SRCDIR": "/", "XML_OUTPUT_FILE": "test.xml", "TEST_PREMATURE_EXIT_FILE": "exit",
                 "TEST_SHARD_INDEX": "0", "TEST_TOTAL_SHARDS": "1"}
        for forks in [[], ["--forks=1"]]:
            run = self.finish(0, "*Bazel*", *forks, **bazel)
            self.assertEqual((run.notes(), (run.folder / "test.xml").exists(), (run.folder / "exit").exists()), ([str(self.root)], True, False))
        self.assertTrue((self.start("*Bazel*", WAY="_exit", **bazel).wait().folder / "exit").exists())
        wait_until(lambda: not list(self.root.glob("argosy-*")))


if __name__ == "__main__":
    unittest.main()
