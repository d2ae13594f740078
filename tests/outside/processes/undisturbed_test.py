"""Tests that Argosy leaves a test its signals, its children, its descriptors and its streams, and reports its end by a signal."""

import os
import pty
import signal
import subprocess
import unittest
from pathlib import Path

from support.runs import Subject, is_alive, wait_until

WITH_AND_WITHOUT_WORKERS = [["--jobs=3"], ["--jobs=3", "--forks=1"]]

# Under nohup, the subject would inherit that SIGHUP is ignored.
signal.signal(signal.SIGHUP, signal.SIG_DFL)
# The same goes for SIGINT in a background job of a shell.
signal.signal(signal.SIGINT, signal.default_int_handler)


class Undisturbed(Subject):
    source = "processes/undisturbed_subject.cpp"
    package = "argosy"
    flags = ["-Wl,--strip-debug"]

    def test_ordinary_code_works_in_every_mode(self):
        for mode in [[], ["--timeout=200s"], ["--forks=1"], ["--forks=2", "--fork-per=argument", "--no-reuse-forks"]]:
            with self.subTest(mode):
                run = self.finish(0, "--tag=passes", "--jobs=3", *mode)
                skipped = ["Children/die_of_a_signal_that_follows_the_fork"] if "-fsanitize=thread" in os.environ["CXXFLAGS"] else []
                self.assertEqual((len(run.statuses), [id for id, status in run.statuses.items() if status != "passed"]), (47, skipped))
                streams = run.results["Streams/follow_their_descriptors"]
                self.assertEqual((streams["stdout"], streams["stderr"]), ("before after", "still captured"))
                self.assertEqual(run.results["prints with a limit on file sizes"]["stdout"], "printf cout " * 3)

    def test_the_streams_behave_the_same_without_capture(self):
        self.assertIn("still captured", self.finish(0, "Streams", "--no-capture").console)

    def test_a_worker_keeps_a_signal_blocked_that_main_has_blocked(self):
        self.finish(0, "finds the signal*", "--forks=1", MAIN_BLOCKS_SIGHUP="1")

    def test_timers_and_limits_end_a_test_as_a_crash(self):
        faults = {"repeating timer": "SIGALRM", "POSIX timer": "SIGALRM", "handler put back": "SIGALRM", "forwarded": "SIGALRM",
                  "processor time": "SIGXCPU", "file size": "SIGXFSZ", "redirected": "SIGABRT"}
        for fault, name in faults.items():
            with self.subTest(fault):
                run = self.finish(1, "Ends", "--jobs=2", FAULT=fault)
                self.assertEqual(run.statuses, {"Ends/first": "failed", "Ends/second": "skipped"})
                self.assertIn(f"crashed with {name}\n", run.text("Ends/first"))
                self.assertEqual([note for note in run.notes() if Path(note).exists()], [])
                run = self.finish(0, "Ends", "--forks=1", "--retries=1", FAULT=fault)
                self.assertIn(f"crashed with {name}\n", run.text("Ends/first"))
                self.assertEqual([note for note in run.notes() if Path(note).exists()], [])

    def test_a_timer_leaves_complete_reports_if_its_thread_holds_a_lock(self):
        for mode in [[], ["--forks=1"]]:
            run = self.finish(1, "prints with*", "--report=alarming=unused", *mode)
            self.assertIn("crashed with SIGALRM", run.text("(run)"))
        run = self.finish(1, "prints with*", "--report=alarming=unused", LATE="1")
        self.assertIn("crashed with SIGALRM after the last step", run.console)

    def test_a_forwarded_interrupt_stops_the_run(self):
        self.assertEqual(self.finish(143, "Ends", FAULT="forwarded interrupt").notes()[-1], "torn down")

    def test_an_interrupt_is_taken_if_the_only_running_test_blocks_it(self):
        for mode in WITH_AND_WITHOUT_WORKERS:
            run = self.start("Blocks", *mode)
            os.kill(run.await_note("waiting")[0], signal.SIGTERM)
            self.assertEqual((run.finish().code, run.notes()[-1]), (143, "torn down"), run.console)
        run = self.start("Blocks", "--jobs=3", HANGS="1")
        run.await_note("waiting")
        run.process.send_signal(signal.SIGHUP)
        run.await_note("hanging")
        run.process.terminate()
        self.assertEqual(run.finish().code, 143, run.console)

    def test_a_test_has_time_to_collect_its_own_interrupt(self):
        self.finish(0, "collects its own*")

    def test_no_descriptor_takes_the_place_of_a_closed_stream(self):
        folder = self.write("printed", {"file": ""})
        for mode in [[], ["--forks=1"]]:
            self.finish(0, "uses fixtures with*", *mode, PRINTED_PATH=str(folder))
            self.assertTrue((folder / "file").exists())

    def test_a_further_cleaner_starts_when_a_list_is_full(self):
        run = self.start("has more directories*")
        [directory] = wait_until(run.notes)
        cleaners = subprocess.check_output(["ps", "--ppid", str(run.process.pid), "-o", "pid="]).split()
        run.note("go on")
        self.assertEqual((run.finish().code, len(cleaners), Path(directory).exists()), (0, 2, False))
        self.assertFalse(any(is_alive(int(cleaner)) for cleaner in cleaners))

    def test_sighup_runs_the_teardowns_however_often_it_comes(self):
        for mode in WITH_AND_WITHOUT_WORKERS:
            run = self.start("Ends", *mode, FAULT="none")
            os.kill(run.await_note("waiting")[0], signal.SIGHUP)
            run.await_note("may tear down")
            for _ in range(3):
                subprocess.run(["sh", "-c", f"kill -HUP -{run.process.pid}"], check=True)
            run.note("may tear down")
            self.assertEqual((run.finish().code, run.failed, run.notes()[-1]), (129, ["(run)"], "torn down"), run.console)
            self.assertIn("interrupted by SIGHUP", run.text("(run)"))

    def test_a_closed_terminal_leaves_a_report_and_nothing_else(self):
        for number, mode in enumerate(WITH_AND_WITHOUT_WORKERS):
            journal = self.write(f"terminal{number}", {"journal": "0 may tear down\n"}) / "journal"
            terminal, program_side = pty.openpty()
            process = subprocess.Popen(["setsid", "--ctty", self.program, "Ends", "--report=tap=tap", *mode], cwd=journal.parent,
                                       stdin=program_side, stdout=program_side, stderr=program_side,
                                       env={**os.environ, "FAULT": "none", "JOURNAL": str(journal)})
            self.addCleanup(process.kill)
            os.close(program_side)
            wait_until(lambda: "waiting" in journal.read_text())
            os.close(terminal)
            self.assertEqual(process.wait(240), 129)
            self.assertIn("torn down", journal.read_text())
            self.assertIn("interrupted by SIGHUP", (journal.parent / "tap").read_text())
            self.assertFalse(Path(journal.read_text().splitlines()[1].partition(" ")[2]).exists())

    def test_nohup_keeps_a_run_going(self):
        for mode in WITH_AND_WITHOUT_WORKERS:
            run = self.start("waits for a note", *mode, before=["nohup"])
            run.await_note("waiting")
            os.killpg(run.process.pid, signal.SIGHUP)
            run.note("go on")
            self.assertEqual((run.finish().code, run.statuses), (0, {"waits for a note": "passed"}))

    def test_the_directory_cleaner_has_ended_when_the_program_has(self):
        run = self.start("Ends", FAULT="none")
        run.await_note("waiting")
        [cleaner] = subprocess.check_output(["ps", "--ppid", str(run.process.pid), "-o", "pid="]).split()
        run.process.terminate()
        run.note("may tear down")
        run.finish()
        self.assertFalse(is_alive(int(cleaner)))


if __name__ == "__main__":
    unittest.main()
