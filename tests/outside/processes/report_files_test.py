"""Tests unusual places for a report. Each one works or is refused before any test runs, and no old report stays."""

import os
import select
import shlex
import signal
import socket
import subprocess
import tempfile
import unittest
from pathlib import Path

from support.project import Project, run
from support.runs import wait_until

SOURCE = """
#include <argosy/argosy.hpp>
#include <csignal>
#include <fstream>
TEST_CASE("fails") { std::ofstream("ran"); FAIL(); }
TEST_CASE("crashes") { std::raise(SIGABRT); }
TEST_CASE("is killed") { std::raise(SIGKILL); }
struct Many {
  TEST_CLASS(Many);
  ARGUMENT_SUPPLIER() { return std::vector<int>(3000); }
  TEST(passes)() {}
  CONCLUDE() { std::ofstream("concluded"); }
};
"""
OLD = "TAP version 13\nok 1 - an old result\n1..1\n" + "# more than a new report has\n" * 100


class ReportFiles(Project):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.program = cls.compile(cls.write("source", {"reports.cpp": SOURCE}) / "reports.cpp", "-Wl,--strip-debug")

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(dir=self.root))
        (self.folder / "old").write_text(OLD)

    def shell(self, script, before=()):
        """Runs the script in the test's folder, with the test program as `t`."""
        return run(*before, "sh", "-ec", f't() {{ {shlex.quote(str(self.program))} "$@"; }}; {script}', cwd=self.folder)

    def with_mounts(self, script):
        """Runs the script in a private mount namespace, in which the file `old` is mounted as folder/report."""
        (self.folder / "old").write_text(OLD)
        return self.shell(f"mkdir -p folder; touch folder/report; mount --bind old folder/report; {script}", ["unshare", "-rm"])

    def text(self, name):
        return (self.folder / name).read_text()

    def assert_is_report(self, text, test="fails"):
        self.assertRegex(text, rf"(?s)\ATAP version 13\nnot ok 1 - {test}\n.*\n1\.\.1\n\Z")

    def assert_refused(self, result, cause):
        self.assertEqual(result.returncode, 2, result.stdout)
        self.assertIn(cause, result.stdout)
        self.assertFalse((self.folder / "ran").exists())

    def test_a_mounted_file_gets_the_report(self):
        read_only_folder = "mount --rbind folder folder; mount -o remount,bind,ro folder;"
        for set_up in ["", read_only_folder]:
            for test, flags in [("fails", ""), ("fails", "--forks=1"), ("crashes", "")]:
                with self.subTest(set_up=set_up, test=test, flags=flags):
                    result = self.with_mounts(f"{set_up} ulimit -c 0; t {test} {flags} --report tap=folder/report")
                    self.assertNotIn("error", result.stdout)
                    self.assertEqual(result.returncode, 1)
                    self.assert_is_report(self.text("old"), test)
                    self.assertEqual(os.listdir(self.folder / "folder"), ["report"])

    def test_a_mounted_file_is_empty_after_a_run_that_gave_no_report(self):
        for words in ["'is killed'", "mistyped"]:
            self.with_mounts(f"t {words} --report tap=folder/report")
            self.assertEqual(self.text("old"), "")

    def test_a_mounted_file_can_be_both_the_input_and_the_report(self):
        for flag in ["--merge", "--failed-from"]:
            result = self.with_mounts(f"t fails --report json=folder/report || t --report tap=folder/report {flag} folder/report")
            self.assertEqual(result.returncode, 1, result.stdout)
            self.assert_is_report(self.text("old"))

    def test_a_read_only_mount_is_refused(self):
        result = self.with_mounts("mount -o remount,bind,ro folder/report; t fails --report tap=folder/report")
        self.assert_refused(result, "Read-only file system")
        self.assertIn("an old report stays in place", result.stdout)

    def test_a_link_stays_and_its_target_gets_the_report(self):
        self.shell("mkdir links; ln -s second links/first; ln -s ../new/target links/second; ln -s old to_old")
        for link, target in [("links/first", "new/target"), ("to_old", "old")]:
            self.shell(f"t 'is killed' --report tap={link}")
            self.assertFalse((self.folder / target).exists())
            self.assertEqual(self.shell(f"t fails --report tap={link}").returncode, 1)
            self.assertTrue((self.folder / link).is_symlink())
            self.assert_is_report(self.text(target))

    def test_a_link_that_leads_nowhere_usable_is_refused(self):
        self.assert_refused(self.shell("ln -s loop loop; t fails --report tap=loop"), "Too many levels of symbolic links")
        self.assert_refused(self.shell("ln -s old/report link; t fails --report tap=link"), "Not a directory")
        self.assert_refused(self.shell("ln -s new other; t fails --report tap=other --report json=new"), "two reports go to")

    def test_a_link_to_the_standard_output_replaces_the_console(self):
        self.assert_is_report(self.shell("ln -s /dev/stdout link; t fails --report tap=link").stdout)
        self.shell("t fails --report tap=link >output")
        self.assert_is_report(self.text("output"))
        self.assertTrue((self.folder / "link").is_symlink())

    def test_the_standard_error_can_be_a_socket(self):
        for flags in [[], ["--forks=1"]]:
            reader, writer = socket.socketpair()
            with reader, writer:
                subprocess.run([self.program, "fails", "--report=tap=/dev/stderr", *flags], cwd=self.folder, stdout=subprocess.DEVNULL, stderr=writer, timeout=600)
                writer.close()
                self.assert_is_report(reader.makefile().read())

    def test_a_file_that_is_shared_with_the_standard_output_loses_no_line(self):
        apart = self.shell("ln -s /dev/stderr link; t fails --quiet --report tap=/dev/stderr").stdout
        self.assertIn("TAP version 13\n", apart)
        for ending in ["/dev/stderr >log 2>&1", "/dev/stderr >log 2>log", "link >log 2>&1", "/dev/fd/3 >log 3>log"]:
            with self.subTest(ending):
                self.assertEqual(self.shell(f"t fails --quiet --report tap={ending}").returncode, 1)
                self.assertEqual(self.text("log"), apart)

    def test_a_descriptor_that_is_not_open_for_writing_is_refused(self):
        for ending in ["9 9>&-", "3 3>&-", "3 3<old"]:
            self.assert_refused(self.shell(f"t fails --report tap=/dev/fd/{ending}"), "Bad file descriptor")
        self.assertEqual(self.text("old"), OLD)

    def test_a_closed_descriptor_is_refused_even_if_another_report_would_get_its_number(self):
        for number in range(3, 10):
            self.assert_refused(self.shell(f"t fails --report junit=junit --report tap=/dev/fd/{number} {number}>&-"), "Bad file descriptor")

    def test_any_refused_report_removes_the_old_ones(self):
        for words in ["--report json=old", "--report json --report junit", "--report mistyped=other"]:
            (self.folder / "old").write_text(OLD)
            self.assertEqual(self.shell(f"t fails --report tap=old {words}").returncode, 2)
            self.assertFalse((self.folder / "old").exists(), words)

    def start_with_a_full_fifo(self):
        """Returns the running program and the reading end of its JSON report, once the program cannot write more."""
        os.mkfifo(self.folder / "fifo")
        reader = open(os.open(self.folder / "fifo", os.O_RDONLY | os.O_NONBLOCK))
        self.addCleanup(reader.close)
        process = subprocess.Popen([self.program, "Many", "--report=json=fifo", "--report=tap=tap"], cwd=self.folder,
                                   stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        with open(os.open(self.folder / "fifo", os.O_WRONLY | os.O_NONBLOCK), "w") as writer:
            wait_until(lambda: not select.select([], [writer], [], 0)[1])
        return process, reader

    def test_sigterm_gives_up_on_a_reader_that_has_stopped(self):
        process, _ = self.start_with_a_full_fifo()
        process.send_signal(signal.SIGTERM)
        self.assertEqual(process.wait(240), 143)
        self.assertTrue((self.folder / "concluded").exists())
        self.assertIn("cannot write", self.text("tap"))

    def test_a_reader_that_leaves_fails_the_run_in_the_other_reports(self):
        process, reader = self.start_with_a_full_fifo()
        reader.close()
        self.assertEqual(process.wait(240), 1)
        self.assertRegex(self.text("tap"), r"(?s)\nnot ok \d+ - \(run\).*Broken pipe")

    def test_a_fifo_works_with_a_reader(self):
        os.mkfifo(self.folder / "fifo")
        with open(os.open(self.folder / "fifo", os.O_RDONLY | os.O_NONBLOCK)) as reader:
            self.assertEqual(self.shell("t fails --report tap=fifo").returncode, 1)
            self.assert_is_report(reader.read())

    def test_a_fifo_with_no_reader_is_refused_and_leaves_no_old_report(self):
        self.assert_refused(self.shell("mkfifo fifo; t fails --report json=fifo --report tap=old"), "no process has opened this FIFO")
        self.assertFalse((self.folder / "old").exists())

    def test_sigterm_ends_the_wait_for_a_reader(self):
        os.mkfifo(self.folder / "fifo")
        with subprocess.Popen([self.program, "fails", "--report=tap=new/tap", "--report=json=fifo"], cwd=self.folder, stderr=subprocess.DEVNULL) as process:
            wait_until((self.folder / "new").exists)
            process.send_signal(signal.SIGTERM)
            self.assertEqual(process.wait(240), 2)


if __name__ == "__main__":
    unittest.main()
