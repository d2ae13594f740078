"""Tests attachments, process logs and measurements across processes: with crashes, workers, death tests and merges."""

import os
import re
import shutil
import unittest
from pathlib import Path
from xml.etree import ElementTree

from support.project import succeed
from support.runs import Subject

NUMBERS = "".join(f"{number}\n" for number in range(1, 5001))
ARTIFACTS = "--artifacts=files"


def events(run, kind, id=None):
    return [event for event in run.events if event["event"] == kind and id in (None, event["id"])]


def attached(run, id):
    """Returns the first line of each file that a test or a hook has, in alphabetical order."""
    return sorted(Path(event["path"]).read_text().partition("\n")[0] for event in events(run, "attached", id))


def links(junit):
    """Returns the paths that a JUnit report links to, by the names of its test cases."""
    return {case.get("name"): re.findall(r"^\[\[ATTACHMENT\|(.+?)\]\]$", case.findtext("system-out", ""), re.M)
            for case in ElementTree.parse(junit).iter("testcase")}


def validate(junit):
    succeed("xmllint", "--noout", *(["--schema", os.environ["JUNIT_SCHEMA"]] if "JUNIT_SCHEMA" in os.environ else []), junit)


class Evidence(Subject):
    source = "matrix/evidence_subject.cpp"
    flags = ["-Wl,--strip-debug"]

    def finish(self, code, *words, **options):
        """Also checks that the folder holds the attached files and nothing else, and that each event precedes its result."""
        run = super().finish(code, *words, **options)
        if ARTIFACTS in words:
            paths = {Path(event["path"]) for event in events(run, "attached")}
            root = (run.folder / "files").resolve()
            self.assertEqual(set(root.rglob("*")), {part for path in paths for part in [path, *path.parents] if root in part.parents})
        if "--repeat=2" not in words:
            for event in events(run, "attached") + events(run, "measured"):
                if event["id"] in run.results:
                    self.assertLess(run.events.index(event), run.events.index(run.results[event["id"]]))
        return run

    def test_a_stuck_step_attaches_the_logs_of_its_scopes(self):
        for words in [[], ["--forks=1"]]:
            run = self.finish(1, "Stuck", ARTIFACTS, "--timeout-grace=10ms", *words)
            self.assertEqual(attached(run, "Stuck/waits"), ["waited for"])

    def test_a_failure_and_a_crash_attach_the_whole_log_of_each_process_of_their_scopes(self):
        for ending, words in [("check", []), ("abort", []), ("check", ["--forks=1"]), ("abort", ["--forks=1"]),
                              ("kill", ["--forks=1"]), ("exit", ["--forks=2", "--fork-per=argument"])]:
            with self.subTest(ending=ending, words=words):
                run = self.finish(1, "Servers", ARTIFACTS, *words, ENDING=ending)
                self.assertEqual(attached(run, "Servers/ends/bad"), ["bad", "own", "written before the end"])
                self.assertEqual(attached(run, "Servers/passes/bad") + attached(run, "Servers/passes/good"), [])
                self.assertEqual(len(events(run, "measured", "Servers/ends/bad")), 1)
                for event in events(run, "attached", "Servers/ends/bad"):
                    self.assertIn(f"  attached {event['name']}: {event['path']}\n", run.console)
                    self.assertIn(event["path"], links(run.folder / "junit")["ends/bad"])
                    if event["name"] == "sh.log":
                        self.assertIn(f"\n{NUMBERS}ready\n", Path(event["path"]).read_text())

    def test_a_nested_class_gets_its_own_logs_and_those_of_the_classes_around_it(self):
        expectations = self.write("expectations", {"file": "crash Nesting/Inner.ends  # bug 2\n"}) / "file"
        for ending, words in [("check", []), ("abort", ["--jobs=1", "--forks=1"]), ("abort", ["--jobs=1", f"--expectations={expectations}"])]:
            with self.subTest(ending=ending, words=words):
                run = self.finish(1, "Nesting", ARTIFACTS, *words, ENDING=ending)
                self.assertEqual(attached(run, "Nesting/Inner.ends/a"), ["inner", "outer"])
                self.assertEqual(attached(run, "Nesting/Inner.Innermost.(before_all)/a"), ["inner", "outer"])
                self.assertEqual(attached(run, "Nesting/Sibling.is_known/a"), ["outer"])
                self.assertEqual({event["id"] for event in events(run, "measured")}, {"Nesting/Inner.(before_all)/a"})
                self.assertIn("# TODO bug 1\n", (run.folder / "tap").read_text())

    def test_a_log_is_stored_once_for_all_failures_and_goes_on_to_the_end_of_its_process(self):
        run = self.finish(1, "ManyFailures", ARTIFACTS)
        (log,) = (run.folder / "files").resolve().glob("*/*")
        self.assertEqual(log.read_text(), f"shared\n{NUMBERS}ready\nstopped\n")
        self.assertEqual(list(links(run.folder / "junit").values()), [[str(log)]] * 50)
        self.assertEqual({event["size"] for event in events(run, "attached")}, {len(f"shared\n{NUMBERS}ready\n")})

    def test_the_log_of_a_program_that_fails_goes_only_to_a_step_that_fails_with_it(self):
        run = self.finish(1, "Starting", "LateFailure", ARTIFACTS)
        self.assertEqual({event["id"] for event in events(run, "attached")}, {"Starting/fails_to_start", "LateFailure/(after_all)"})
        self.assertEqual(attached(run, "Starting/fails_to_start"), ["the cause"])
        self.assertEqual(attached(run, "LateFailure/(after_all)"), ["late"])

    def test_a_death_test_keeps_its_evidence_and_gets_the_logs_only_if_it_fails(self):
        for ending, code, files in [("abort", 0, ["goodbye"]), ("exit", 1, ["dying", "goodbye"]), ("", 1, ["dying", "goodbye"])]:
            for words in [[], ["--forks=1"]]:
                with self.subTest(ending=ending, words=words):
                    run = self.finish(code, "Dying", ARTIFACTS, *words, ENDING=ending)
                    self.assertEqual(attached(run, "Dying/ends"), files)
                    self.assertEqual([(event["id"], event["value"]) for event in events(run, "measured")],
                                     [("Dying/(before_all)", len(words)), ("Dying/ends", 9)])

    def test_workers_threads_and_passes_never_share_a_file(self):
        run = self.finish(0, "Everywhere", ARTIFACTS, "--forks=2", "--fork-per=argument", "--repeat=2")
        paths = [event["path"] for event in events(run, "attached")]
        self.assertEqual(len(set(paths)), len(paths))
        self.assertEqual(attached(run, "(run)"), sorted(["1", "2", "3", "4"] * 20))
        validate(run.folder / "junit")
        properties = {item.get("name"): item.get("value") for item in ElementTree.parse(run.folder / "junit").iter("property")}
        self.assertEqual(properties['attaches/3 [run 2]: size (<"MB">)'], "4.5")
        self.assertIn("All tests successful", succeed("prove", "--exec", "cat", run.folder / "tap"))

    def test_without_a_folder_nothing_is_written_and_one_warning_says_so(self):
        run = self.finish(0, "Everywhere", "Dying", "--forks=2", "--fork-per=argument", "--no-reuse-forks", ENDING="abort")
        self.assertEqual(run.warnings.count("give --artifacts DIR"), 1)
        self.assertEqual(events(run, "attached"), [])
        self.assertEqual([path for path in run.folder.iterdir() if path.is_dir()], [])

    def test_prove_accepts_a_known_failure_and_junit_stays_valid(self):
        run = self.finish(0, "Nesting/Sibling", ARTIFACTS)
        self.assertIn("All tests successful", succeed("prove", "--exec", "cat", run.folder / "tap"))
        validate(run.folder / "junit")

    def test_a_forked_child_is_refused(self):
        self.assertEqual(events(self.finish(0, "Forks", ARTIFACTS), "attached"), [])

    def test_a_merge_finds_the_files_that_were_copied_from_other_machines(self):
        collected = self.root / "collected"
        reports = []
        for shard in ["1/2", "2/2"]:
            run = self.finish(0, "Everywhere", ARTIFACTS, f"--shard={shard}")
            shutil.copytree(run.folder / "files", collected / "files", dirs_exist_ok=True)
            shutil.rmtree(run.folder / "files")
            reports.append(run.folder / "json")
        console = succeed(self.program, "--merge", *reports, ARTIFACTS, "--report=junit=junit", cwd=collected,
                          env={**os.environ, "CI_PROJECT_DIR": str(collected)})
        self.assertRegex(console, r'Everywhere/attaches +size \(<"MB">\)\n  1 +1.5\n  2 +3\n  3 +4.5\n  4 +6\n')
        self.assertEqual(len(list(collected.glob("files/*/Everywhere+(prepare)/same.txt"))), 2)
        for number in "1234":
            (path,) = links(collected / "junit")[f"attaches/{number}"]
            self.assertTrue(path.startswith("files/"), path)
            self.assertEqual((collected / path).read_text(), number)


if __name__ == "__main__":
    unittest.main()
