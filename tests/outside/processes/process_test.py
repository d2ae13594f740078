"""Tests what only a whole process can show: exits, closed pipes, thread limits and terminals."""

import ctypes
import os
import pty
import signal
import struct
import subprocess
import sys
import unittest

from support.project import CHECKOUT, Project, run, succeed

# These are the numbers of the first and the last system call of io_uring, on x86-64 and AArch64 alike.
IO_URING_SETUP, IO_URING_REGISTER = 425, 427


def kill_on_io_uring():
    """Installs a seccomp filter that kills this process, or any of its descendants, if it uses io_uring."""
    load_number, jump_if_at_least, jump_if_above, answer = 0x20, 0x35, 0x25, 0x06
    kill_process, allow = 0x8000_0000, 0x7FFF_0000
    rules = [(load_number, 0, 0, 0), (jump_if_at_least, 0, 2, IO_URING_SETUP), (jump_if_above, 1, 0, IO_URING_REGISTER),
             (answer, 0, 0, kill_process), (answer, 0, 0, allow)]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *rule) for rule in rules))
    set_no_new_privileges, set_seccomp, filter_mode = 38, 22, 2
    prctl = ctypes.CDLL(None).prctl
    assert prctl(set_no_new_privileges, *map(ctypes.c_ulong, [1, 0, 0, 0])) == 0
    assert prctl(set_seccomp, ctypes.c_ulong(filter_mode), struct.pack("HP", len(rules), ctypes.addressof(code))) == 0


class Process(Project):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.program = cls.compile(CHECKOUT / "tests/outside/processes/process_subject.cpp", package="argosy")

    def assert_fails(self, words, *texts, **variables):
        result = run(self.program, *words, env={**os.environ, **variables})
        self.assertEqual(result.returncode, 1, result.stdout)
        for text in texts:
            self.assertIn(text, result.stdout)

    def test_exit_in_a_test_is_named_and_fails(self):
        self.assert_fails(["exits"], "exit(0) was called", "FAIL  exits", "famous last words")

    def test_exit_does_not_wait_for_a_thread_that_prints(self):
        self.assert_fails(["exits while a thread prints"], "exit(0) was called")

    def test_a_kept_stream_buffer_works_after_the_run(self):
        self.assertIn("logged at exit", succeed(self.program, "keeps the buffer of cout"))

    def test_output_stays_with_its_test_after_sync_with_stdio(self):
        self.assertRegex(succeed(self.program, "Unsynced", "--report", "tap"), r"first\n# stdout:\n#   from the first\n.*second\n# stdout:\n#   from the second\n")

    def test_a_forked_child_fails_its_test_and_never_goes_on_with_the_run(self):
        for flag in ["--no-capture", "--verbose"]:
            output = run(self.program, "Forks", flag).stdout
            self.assertIn("1 passed, 3 failed", output)
            self.assertEqual(output.count("torn down"), 4)
            self.assertRegex(output, r"Forks/t/checks\n.*in a forked child: .*CHECK\(child")
        # A sanitizer needs memory while the test has used it all up. So would the watchdog, to show progress or to read output.
        if "-fsanitize" not in os.environ["CXXFLAGS"]:
            self.assert_fails(["forks with no memory left", "--quiet", "--no-capture"], "in a forked child")

    def test_a_closed_standard_output_does_not_end_up_in_a_report(self):
        result = run("sh", "-c", f"{self.program} passes --report tap={self.root}/closed.tap >&-")
        self.assertEqual(result.returncode, 1)
        self.assertNotIn("PASS", (self.root / "closed.tap").read_text())

    def test_a_crash_with_no_thread_for_the_reports_still_names_its_test_and_keeps_its_output(self):
        result = run(self.program, "aborts", cwd=self.root, env={**os.environ, "NO_THREADS": "1"})
        self.assertIn(result.returncode, [1, -signal.SIGABRT])
        for text in ["a whole line\n", "the assertion", "ends while running aborts", "--forks"]:
            self.assertIn(text, result.stdout)

    def test_a_sanitizers_report_is_not_captured(self):
        code = '#include <argosy/argosy.hpp>\nTEST_CASE("t") { volatile int most = 2147483647; most = most + 1; }\n'
        program = self.compile(self.write("sanitized", {"overflow.cpp": code}) / "overflow.cpp", "-fsanitize=undefined")
        self.assertIn("signed integer overflow", run(program).stdout)

    def test_output_is_captured_unless_let_through(self):
        self.assertNotIn("url=", succeed(self.program, "passes"))
        self.assertIn("url=", succeed(self.program, "passes", "--no-capture"))

    def peak_kilobytes(self, mebibytes):
        with subprocess.Popen([self.program, "floods", f"-Dflood.mebibytes={mebibytes}"], stdout=subprocess.DEVNULL) as child:
            _, status, usage = os.wait4(child.pid, 0)
        self.assertEqual(status, 0)
        return usage.ru_maxrss

    def test_gigabytes_of_output_cost_no_more_memory(self):
        self.assertLess(self.peak_kilobytes(2048), self.peak_kilobytes(1) + 8192)

    def test_a_terminal_shows_what_is_running_and_sigkill_leaves_no_report(self):
        folder = self.write("killed", {"r.xml": "an old pass"})
        reader, writer = pty.openpty()
        words = [self.program, "waits", f"-Dwait.for={folder}/never", f"--report=junit={folder}/r.xml"]
        with subprocess.Popen(words, stdout=writer, env={"TERM": "xterm"}) as child:
            os.close(writer)
            shown = b""
            while b" s  waits" not in shown:
                shown += os.read(reader, 4096)
            child.kill()
        os.close(reader)
        self.assertIn(b"0/1", shown)
        self.assertFalse((folder / "r.xml").exists())

    def test_require_in_a_destructor_is_no_bare_terminate(self):
        self.assert_fails(["requires in a destructor"], "process_subject.cpp:", "REQUIRE(1 == 2) failed", "use CHECK there")

    def test_a_check_outside_the_run_fails_the_process(self):
        for moment in ["before", "after", "at exit"]:
            with self.subTest(moment):
                self.assert_fails(["passes"], "outside any run", FAIL_AT=moment)

    def test_defaults_give_way_to_flags(self):
        self.assertIn("url=default", succeed(self.program, "passes", "--verbose"))
        self.assertIn("url=given", succeed(self.program, "passes", "--verbose", "-D", "db.url=given"))

    def test_a_closed_pipe_skips_no_teardown(self):
        reader, writer = os.pipe()
        os.close(reader)
        result = subprocess.run([self.program, "Wide", "--no-capture"], stdout=writer, stderr=subprocess.PIPE, text=True, timeout=600)
        os.close(writer)
        self.assertEqual(result.returncode, 1)
        self.assertEqual(result.stderr.count("torn down"), 4)

    def test_a_pool_that_cannot_start_a_thread_goes_on(self):
        output = succeed(self.program, "Wide", "--verbose", env={**os.environ, "NO_THREADS": "1"})
        self.assertIn("4 passed, 0 failed", output)
        self.assertNotIn("thread 2", output)
        self.assertIn("thread 2", succeed(self.program, "Wide", "--verbose"))

    def test_a_long_run_passes_under_a_filter_that_kills_on_io_uring(self):
        uses_it = f"import ctypes; ctypes.CDLL(None).syscall({IO_URING_SETUP}, 0, 0)"
        self.assertEqual(run(sys.executable, "-c", uses_it, cwd=self.root, preexec_fn=kill_on_io_uring).returncode, -signal.SIGSYS)
        for mode in ["--jobs=1", "--jobs=2", "--forks=1"]:
            self.assertIn("2500 passed", succeed(self.program, "passes", "--repeat=2500", "--quiet", mode, preexec_fn=kill_on_io_uring))

    def test_auto_follows_the_affinity(self):
        one_core = {min(os.sched_getaffinity(0))}
        self.assertIn("cores=1\n", succeed(self.program, "passes", "--no-capture", preexec_fn=lambda: os.sched_setaffinity(0, one_core)))

    def test_a_rerun_command_works_in_a_shell(self):
        commands = [line.partition("rerun: ")[2] for line in run(self.program, "*/odd").stdout.splitlines() if "rerun: " in line]
        self.assertEqual(len(commands), 3)
        for command in commands:
            self.assertIn("0 passed, 1 failed", run("sh", "-c", command).stdout)

    def is_coloured(self, terminal, **variables):
        reader, writer = pty.openpty() if terminal else os.pipe()
        subprocess.run([self.program, "passes"], stdout=writer, env={"TERM": "xterm", **variables}, check=True, timeout=600)
        output = b""
        while b"skipped" not in output:
            output += os.read(reader, 4096)
        os.close(reader)
        os.close(writer)
        return b"\x1b[" in output

    def test_colour_follows_the_terminal_and_the_environment(self):
        self.assertTrue(self.is_coloured(True))
        self.assertFalse(self.is_coloured(False))
        self.assertFalse(self.is_coloured(True, NO_COLOR="0", CLICOLOR_FORCE="1"))
        self.assertFalse(self.is_coloured(True, TERM="dumb"))
        self.assertTrue(self.is_coloured(False, CLICOLOR_FORCE="1", NO_COLOR=""))


if __name__ == "__main__":
    unittest.main()
