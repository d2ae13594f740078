"""Crashes, time limits, interrupts and death tests, with and without workers."""

import os
import resource
import signal
import time
import unittest
from pathlib import Path

from support.project import run as run_command
from support.runs import SANITIZED, Subject, is_alive, wait_until

BOTH = [[], ["--forks=1"]]


class Survival(Subject):
    source = "processes/survival_subject.cpp"

    def test_the_second_of_three_tests_crashes(self):
        ways = {"fault": "SIGSEGV", "terminate": "std::terminate was called", "quick_exit": "quick_exit was called",
                "unbound thread": "SIGSEGV", "uncaught": "nobody catches this"}
        # A sanitizer has its own heap and its own stacks.
        if not SANITIZED:
            ways |= {"overflow": "recurse", "bound overflow": "recurse", "heap": "SIGABRT"}
        for way, text in ways.items():
            for forks in BOTH:
                with self.subTest(way=way, forks=forks):
                    run = self.finish(1, "Three", *forks, WAY=way)
                    self.assertEqual(list(run.statuses.values()), ["passed", "failed", "passed" if forks else "skipped"])
                    second = run.results["Three/second"]
                    self.assertIn("CHECK(variable", second["failures"][0]["message"])
                    self.assertIn(text, second["failures"][1]["message"])
                    self.assertIn("teardown did not run to its end: Three/(after_all)", run.text("Three/second"))
                    self.assertEqual(second["stdout"], "a whole line\na stream's text")
                    self.assertTrue(second["stderr"].startswith("the assertion"))
                    self.assertEqual(run.notes(), ["set up", "set up", "torn down"] if forks else ["set up"])

    def test_a_stack_has_names_and_lines(self):
        for forks in BOTH:
            text = self.finish(1, "Three", *forks, WAY="fault").text("Three/second")
            self.assertRegex(text, r"stack:\n +write_to_nowhere.*journal.hpp:\d+\n.*go_wrong.*\n.*Three::second.*survival_subject.cpp:\d+\n  teardown")
            text = self.finish(1, "a faulty case", *forks).text("a faulty case")
            self.assertRegex(text, r"journal.hpp:\d+\n.*pass_through.*\n +TEST_CASE at .*survival_subject.cpp:\d+\n  teardown")

    def test_without_addr2line_a_stack_has_offsets(self):
        self.assertRegex(self.finish(1, "Three", WAY="fault", PATH="/nowhere").text("Three/second"), r"stack:\n +survival_subject\+0x")

    def test_a_worker_that_ends_with_no_warning_keeps_its_failures_and_output(self):
        second = self.finish(1, "Three", "--forks=1", WAY="_exit").results["Three/second"]
        self.assertEqual(len(second["failures"]), 2)
        self.assertEqual((second["stdout"], second["stderr"]), ("a whole line\na stream's text", "the assertion"))

    def test_a_crash_dumps_core_where_that_is_allowed(self):
        most = resource.getrlimit(resource.RLIMIT_CORE)[1]
        run = self.start("Three", WAY="fault", before=["prlimit", f"--core={'unlimited' if most < 0 else most}"]).finish()
        # Sanitizers turn core files off, and so may the system.
        if SANITIZED or most == 0:
            return self.assertEqual(run.code, 1)
        self.assertEqual(run.code, -signal.SIGSEGV)
        if Path("/proc/sys/kernel/core_pattern").read_text().startswith("core"):
            core = next(run.folder.glob("core*"))
            self.assertIn("write_to_nowhere", run_command("gdb", "-batch", "-ex", "bt", self.program, core).stdout)

    def test_a_debugger_sees_the_crash_first_and_turns_limits_off(self):
        gdb = ["gdb", "-batch", "-nx", "-ex", "run", "-ex", "bt", "--args"]
        self.assertRegex(self.start("Three", WAY="fault", before=gdb).wait().console, r"received signal SIGSEGV(.|\n)*#0 .*write_to_nowhere")
        for forks in BOTH:
            run = self.start("takes a while", "--timeout-grace=1ms", *forks, before=gdb, ASAN_OPTIONS="detect_leaks=0").finish()
            self.assertEqual(run.statuses, {"takes a while": "passed"})

    def test_tests_beside_a_crash_run_again_and_keep_their_own_failures(self):
        for way in ["fault", "unbound thread", "_exit"]:
            with self.subTest(way):
                run = self.finish(1, "Neighbours", "--forks=1", WAY=way)
                self.assertEqual(run.failed, ["Neighbours/t/crashes", "Neighbours/t/failing"])
                self.assertEqual((run.statuses["Neighbours/t/innocent"], run.notes().count("innocent")), ("passed", 2))
                self.assertEqual(run.results["Neighbours/t/crashes"]["stdout"], "text of crashes")
                self.assertNotIn("crashed", run.text("Neighbours/t/failing"))

    def test_a_death_that_no_test_repeats_alone_fails_the_run(self):
        run = self.finish(1, "Neighbours", "--forks=1", WAY="_exit", ONCE="1")
        self.assertEqual(run.failed, ["(run)", "Neighbours/t/failing"])
        self.assertIn("running: Neighbours/t/crashes", run.text("(run)"))

    def test_without_workers_tests_beside_a_crash_are_not_blamed(self):
        run = self.finish(1, "Neighbours", WAY="fault")
        self.assertEqual(run.statuses, {"Neighbours/t/crashes": "failed", "Neighbours/t/innocent": "skipped", "Neighbours/t/failing": "failed"})
        self.assertIn("running: Neighbours/t/crashes", self.finish(1, "Neighbours", WAY="unbound thread").text("(run)"))

    def test_retries_and_dependencies_hold_across_crashes(self):
        run = self.finish(1, "Resumes", "--forks=1")
        self.assertEqual({id.partition("/")[2]: (result["status"], result["attempts"]) for id, result in run.results.items()}, {
            "writes": ("passed", 1), "crashes_twice": ("flaky", 3), "crashes": ("failed", 2), "reads": ("passed", 1),
            "needs_the_crashed": ("skipped", 0), "no_expected_failure": ("failed", 1)})
        self.assertEqual(set(run.tests.values()), {1})

    def test_no_set_up_is_paid_for_what_a_crash_has_stopped(self):
        run = self.finish(1, "Stops", "--forks=1")
        self.assertEqual((run.results["Stops/later"]["blocked_by"], run.notes()), ("Stops/crashes", ["set up"]))
        self.assertEqual(self.finish(1, "Three", "--forks=1", "--fail-fast", WAY="fault").notes(), ["set up"])

    def test_a_step_that_stops_when_told_fails_and_the_run_goes_on(self):
        for forks in BOTH:
            run = self.finish(1, "Limits", "--timeout-grace=1h", *forks)
            self.assertEqual(run.failed, ["Limits/asks", "Limits/asks_on_a_thread", "Limits/is_late", "Limits/polls"])
            self.assertEqual({run.results[id]["failures"][0]["kind"] for id in run.failed}, {"timeout"})
            self.assertIn("told to stop", run.text("Limits/polls"))

    def test_a_step_that_spins_is_reported_at_once_and_no_teardown_overlaps_it(self):
        for forks in BOTH:
            run = self.start("Stuck", "--timeout-grace=50ms", *forks)
            wait_until(lambda: "FAIL  Stuck/first/spins" in (run.folder / "console").read_text())
            run.note("go on")
            run.finish()
            self.assertEqual((run.code, run.failed, len(run.tests)), (1, ["Stuck/first/spins"], 6), run.console)
            self.assertRegex(run.text("Stuck/first/spins"), r"timed out after 3.*had not stopped(.|\n)*did not run to its end: Stuck/\(after_all\)/spins")
            stuck = run.await_note("set up spins")[0]
            self.assertEqual([text for pid, text in run.journal() if pid == stuck and "torn" in text], ["torn down other"])
            self.assertEqual(list(run.statuses.values()).count("passed"), 5 if forks else 0)

    def test_a_frozen_worker_is_killed(self):
        run = self.finish(1, "freezes", "--forks=1", "--timeout-grace=1ms")
        self.assertIn("timed out, and its worker did not answer", run.text("freezes"))

    def test_an_interrupt_starts_nothing_and_runs_each_owed_teardown(self):
        for number in [signal.SIGINT, signal.SIGTERM]:
            for forks in [*BOTH, ["--forks=2", "--fork-per=argument"]]:
                with self.subTest(signal=number, forks=forks):
                    run = self.start("Waits", *forks)
                    run.await_note("waiting", 2)
                    run.process.send_signal(number)
                    self.assertEqual((run.finish().code, run.failed, len(run.tests)), (128 + number, ["(run)"], 9))
                    self.assertEqual(sorted(id for id in run.tests if run.statuses[id] == "passed"), ["Waits/first/a", "Waits/first/b"])
                    self.assertEqual(sorted(run.notes()), ["set up a", "set up b", "torn down a", "torn down b", "waiting", "waiting"])
                    self.assertIn(f"interrupted by {number.name}", run.results["Waits/second/a"]["skip_reason"])

    def test_an_interrupted_report_is_rerun_and_fails_a_merge(self):
        run = self.start("Waits")
        run.await_note("waiting", 2)
        run.process.terminate()
        report = run.finish().folder / "json"
        self.assertIn("interrupted", self.finish(1, "--merge", report).text("(run)"))
        listed = run_command(self.program, "--failed-from", report, "--list-arguments").stdout.split()
        self.assertEqual(sorted(listed), sorted(id for id in run.tests if run.statuses[id] == "skipped"))

    def test_a_second_interrupt_ends_the_run_with_its_reports(self):
        for forks in BOTH:
            run = self.start("Waits", *forks, DEAF="1")
            run.await_note("waiting", 2)
            run.process.terminate()
            wait_until(lambda: "interrupt again to end immediately" in (run.folder / "console").read_text())
            run_command("kill", "-INT", run.process.pid)
            self.assertEqual((run.finish().code, len(run.tests), run.statuses["Waits/first/a"]), (130, 9, "passed"))
            self.assertIn("Waits/(after_all)/a, Waits/(after_all)/b", run.warnings)

    def test_a_second_interrupt_in_the_middle_of_reporting_keeps_the_reports(self):
        for forks in [[], ["--forks=2"]]:
            run = self.finish(130, "is deaf", "ends beside the deaf one", "--jobs=2", "--report=interrupted=out", *forks)
            self.assertEqual(run.statuses, {"is deaf": "skipped", "ends beside the deaf one": "passed", "(run)": "failed"})

    def test_a_second_interrupt_ends_a_run_that_cannot_report(self):
        # The reporter never releases the event bus, so the watchdog blocks when it tries to report the stuck step.
        run = self.start("is deaf", "ends beside the deaf one", "--jobs=2", "--report=hesitant=out", "--timeout=1s", "--timeout-grace=1ms")
        run.await_note("reporting")
        # The watchdog signals a stuck thread to get its stack, just before it reports the step.
        run.await_note("got a signal")
        run.process.terminate()
        run_command("kill", "-INT", run.process.pid)
        self.assertIn(run.process.wait(30), [130, 143])
        self.assertEqual(sorted(path.name for path in run.folder.iterdir()), ["console", "journal"])

    def test_an_interrupt_is_announced_though_a_reporter_is_busy(self):
        run = self.start("is deaf", "ends beside the deaf one", "--jobs=2", "--quiet", "--report=hesitant=out")
        run.await_note("deaf")
        run.await_note("reporting")
        threads = Path(f"/proc/{run.process.pid}/task")
        threads_before = len(list(threads.iterdir()))
        run.process.terminate()
        # The watchdog starts the thread that reads the captured output when it sees the interrupt.
        wait_until(lambda: len(list(threads.iterdir())) > threads_before)
        self.assertNotIn("interrupt again to end immediately", (run.folder / "console").read_text())
        run.note("go on")
        wait_until(lambda: "interrupt again to end immediately" in (run.folder / "console").read_text())

    def test_sigkill_leaves_no_report_and_no_worker(self):
        old = self.write("old", {"r.xml": "an old pass"}) / "r.xml"
        run = self.start("Waits", "--forks=2", "--fork-per=argument", f"--report=junit={old}", DEAF="1")
        workers = run.await_note("waiting", 2)
        run.process.kill()
        run.wait()
        wait_until(lambda: not any(map(is_alive, workers)))
        self.assertEqual((sorted(path.name for path in run.folder.iterdir()), list(old.parent.iterdir())), (["console", "journal"], []))

    def test_death_tests_beside_other_tests(self):
        expected = {"aborts": "passed", "exits_at_once": "passed", "after_another": "passed", "late_death": "flaky",
                    "ordinary": "passed", "skips": "skipped", "survives": "did not die", "exits_with_zero": "no death",
                    "says_something_else": 'no match of "expected"', "fails_first": "CHECK(1 == 2)"}
        for words in [[], ["--no-capture"], ["--forks=2", "--fork-per=argument"]]:
            run = self.finish(1, "Dies", *words)
            self.assertEqual(len(run.results), 20, run.console)
            for id, status in run.statuses.items():
                with self.subTest(id=id, words=words):
                    self.assertIn(expected[id.split("/")[1]], run.text(id) if status == "failed" else status)
            self.assertEqual(run.notes().count("ordinary"), 2)
            self.assertIn("teardown did not run in the process of Dies/aborts/x: Dies/(after_all)/x", run.warnings)

    def test_a_crash_before_any_result_is_not_repeated(self):
        run = self.finish(1, "BadConstructor", "BadPayload", "--forks=1")
        self.assertEqual(run.failed, ["BadConstructor/(construct)", "BadPayload/(argument_supplier)", "BadPayload/(destroy)"])

    def test_no_other_process_makes_up_for_an_argument_that_has_no_name(self):
        run = self.finish(1, "Unnamed", "--forks=1")
        self.assertEqual(len(run.failed), 4)
        self.assertIn("give each a name", run.text("Unnamed/dies/0"))

    def test_a_stuck_step_that_crashes_later_gets_no_other_blamed(self):
        for forks in BOTH:
            run = self.start("CrashesOnceStuck", "--timeout-grace=1ms", *forks)
            wait_until(lambda: "FAIL  CrashesOnceStuck/stuck" in (run.folder / "console").read_text())
            run.note("go on")
            self.assertEqual(run.finish().failed, ["CrashesOnceStuck/stuck"])

    def test_what_counts_as_a_death(self):
        words = ["DiesOutsideItsBody", "dies late", "quickly exits with zero", "terminates itself", "--timeout-grace=1h"]
        run = self.finish(1, *words, before=["env", "--ignore-signal=CHLD"])
        self.assertEqual([id for id in run.tests if id not in run.failed], ["terminates itself"])
        self.assertIn("in an interceptor", run.text("DiesOutsideItsBody/t"))
        self.assertIn("timed out", run.text("dies late"))
        self.assertIn("no death", run.text("quickly exits with zero"))

    def test_a_death_is_timed_rightly_though_the_runner_stalls(self):
        for id, stall, code in [("DiesUnwatched/late", 0, 1), ("DiesUnwatched/in_time", 3, 0)]:
            run = self.start(id, "--timeout-grace=1h")
            dying = run.await_note("ready")[0]
            run.process.send_signal(signal.SIGSTOP)
            run.note("go on")
            wait_until(lambda: not is_alive(dying))
            time.sleep(stall)
            run.process.send_signal(signal.SIGCONT)
            self.assertEqual((run.finish().code, "timed out" in run.text(id)), (code, code == 1), run.console)

    def test_only_the_body_may_die(self):
        run = self.finish(1, "DiesTooEarly", "hangs instead of dying", "--timeout-grace=50ms")
        self.assertIn("that was in before_each", run.text("DiesTooEarly/t"))
        self.assertIn("timed out", run.text("hangs instead of dying"))


if __name__ == "__main__":
    unittest.main()
