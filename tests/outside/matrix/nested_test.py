"""Nested classes, rows and needs with workers, crashes, shards, merges, reruns and CTest."""

import re
import unittest

from support.project import succeed
from support.runs import MODES, Subject

PASSING = {"Sql/A.rows[1]/pg", "Sql/A.rows[2]/pg", "Sql/B.t/pg", "Sql/A.rows[1]/lite", "Sql/A.rows[2]/lite", "Sql/A.dies/lite"}


def passed(run):
    return {id for id, status in run.statuses.items() if status == "passed"}


class Nested(Subject):
    source = "matrix/nested_subject.cpp"
    flags = []

    def test_every_mode_runs_the_same_tests_and_never_sets_up_an_argument_with_nothing_to_run(self):
        for mode, words in MODES.items():
            with self.subTest(mode):
                run = self.finish(0, "Sql", "spells", *words)
                self.assertEqual(passed(run), PASSING | {"spells[a]", "spells[b]"})
                self.assertEqual((len(run.tests), set(run.tests.values())), (14, {1}))
                self.assertEqual([text for text in run.notes() if text.endswith("old") or text == "later lite"], [])
                self.assertEqual(sorted(text for text in run.notes() if "spells" in text), ["spells a", "spells b"])

    def test_a_parent_process_selects_by_the_tags_that_its_worker_has_seen(self):
        run = self.finish(0, "Sql", "--argument-tag=server", "--forks=1")
        self.assertEqual({id.split("/")[2] for id in run.tests}, {"pg"})

    def test_a_crash_in_an_inner_set_up_blocks_only_that_class_and_a_rerun_finds_its_tests(self):
        run = self.finish(1, "Sql", "--forks=1", FAULT="crash begin")
        self.assertEqual(run.failed, ["Sql/A.(before_all)/pg"])
        self.assertEqual(run.results["Sql/A.rows[2]/pg"]["blocked_by"], "Sql/A.(before_all)/pg")
        self.assertIn("Sql/B.t/pg", passed(run))
        report = f"--failed-from={run.folder / 'json'}"
        self.assertEqual(passed(self.finish(0, report)), {"Sql/A.rows[1]/pg", "Sql/A.rows[2]/pg"})
        self.assertEqual(passed(self.finish(0, report, "*/A.rows[1]")), {"Sql/A.rows[1]/pg"})
        self.assertEqual(self.finish(1, f"--merge={run.folder / 'json'}").failed, run.failed)

    def test_a_new_worker_sets_up_the_nested_class_again_and_makes_up_for_its_teardown(self):
        run = self.finish(1, "Sql/*/pg", "--forks=1", FAULT="crash row1")
        self.assertEqual(run.failed, ["Sql/A.rows[1]/pg"])
        self.assertEqual([text.split()[0] for text in run.notes()], "open begin row1 open begin row2 end later close".split())
        self.assertIn("Sql/A.(after_all)/pg", [event["id"] for event in run.events if event["event"] == "teardown_made_up"])

    def test_a_crash_or_a_stuck_step_without_workers_names_the_inner_teardown(self):
        for fault in ["crash row1", "hang row1"]:
            with self.subTest(fault):
                run = self.finish(1, "Sql/*/pg", "--timeout=2s", "--timeout-grace=1ms", FAULT=fault)
                self.assertIn("Sql/A.(after_all)/pg", run.text("Sql/A.rows[1]/pg"))

    def test_an_inner_set_up_may_skip_in_a_new_worker_only_if_it_has_not_passed_before(self):
        run = self.finish(1, "Sql/*/pg", "--forks=1", FAULT="crash row1;skip later")
        self.assertEqual((run.failed, run.results["Sql/B.t/pg"]["skip_reason"]), (["Sql/A.rows[1]/pg"], "not here"))
        run = self.finish(1, "Sql/*/pg", "--forks=1", FAULT="crash row1;skip again begin")
        self.assertEqual(run.results["Sql/A.rows[2]/pg"]["blocked_by"], "Sql/A.(before_all)/pg")
        self.assertIn("Sql/B.t/pg", passed(run))

    def test_an_inner_test_is_blocked_if_a_stop_keeps_its_outer_prerequisite_from_running(self):
        for words in [[], ["--forks=1"]]:
            run = self.finish(1, "Stops", "--fail-fast", *words)
            self.assertEqual(run.results["Stops/Inner.uses"].get("blocked_by"), "Stops/fails")

    def test_shards_cover_all_tests_once(self):
        shards = [self.finish(0, "Sql", "spells", f"--shard={shard}/2") for shard in (1, 2)]
        merged = self.finish(0, *[f"--merge={run.folder / 'json'}" for run in shards])
        self.assertEqual((passed(merged), merged.tests.total()), (PASSING | {"spells[a]", "spells[b]"}, 14))

    def test_rows_that_differ_in_a_worker_fail_and_do_not_run(self):
        run = self.finish(1, "Unsteady", "--forks=1")
        self.assertIn(".each() must give the same rows", run.console)
        self.assertEqual((run.notes(), passed(run)), ([], set()))

    def test_ctest_has_an_entry_for_each_row_and_locks_what_a_nested_class_locks(self):
        script = self.root / "entries.cmake"
        succeed(self.program, f"--list-for-ctest=test={script}", "Sql/A", "--argument-tag=server")
        entries = re.findall(r'add_test\("\$\{entry\}" -- \[=+\[(.*?)\]=+\]\)', script.read_text())
        self.assertEqual(entries, ["Sql/A.rows[1]/pg", "Sql/A.rows[2]/pg", "Sql/A.dies/pg"])
        self.assertEqual(len(re.findall(r"RESOURCE_LOCK \[=+\[port;", script.read_text())), 3)


if __name__ == "__main__":
    unittest.main()
